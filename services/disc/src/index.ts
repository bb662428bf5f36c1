import { type DeviceService, hostUnits, storageModel } from '@gecos/peripheral';
import { DSU200 } from './dsu200.ts';

export const startDisc: DeviceService = (context, options) => hostUnits(storageModel(DSU200), context, options);
