import { type DeviceService, hostUnits, storageModel } from '@gecos/peripheral';
import { MDS200 } from './mds200.ts';

export const startDrum: DeviceService = (context, options) => hostUnits(storageModel(MDS200), context, options);
