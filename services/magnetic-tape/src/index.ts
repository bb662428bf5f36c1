import { type DeviceService, hostUnits } from '@gecos/peripheral';
import { tapeModel } from './model.ts';

export const startMagneticTape: DeviceService = (world, options) => hostUnits(tapeModel(), world, options);
