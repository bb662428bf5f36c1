import { type DeviceService, hostUnits, storageModel } from '@gecos/peripheral';
import { DSU200 } from './dsu200.ts';

export const startDisc: DeviceService = (world, options) => hostUnits(storageModel(DSU200), world, options);
