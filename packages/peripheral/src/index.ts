export {
  type Device,
  type DeviceModel,
  type Occasion,
  type Outcome,
  refuse,
  remarkOn,
  type UnitAccess,
  type UnitSetup,
} from './device.ts';
export { type DeviceOptions, type DeviceService, hostUnits } from './service.ts';
export { asksStatus, hasEmptyRecord, hasNoData, isInput, isOutput } from './shapes.ts';
export { type StorageDesign, storageModel } from './storage/model.ts';
