import { type DeviceService, hostUnits } from '@gecos/peripheral';
import { tapeModel } from './model.ts';

export const startMagneticTape: DeviceService = (context, options) => hostUnits(tapeModel(), context, options);
