import { StorageStatus } from '@gecos/ge600';
import type { DeviceModel } from '../device.ts';
import type { StorageDesign, StorageType } from './design.ts';
import { type StorageState, StorageUnit, storageState } from './storage-unit.ts';

export type { StorageDesign };

/** The device of a disc or a drum service. A boot puts the arms on track 0 and leaves the image as it is. */
export function storageModel<Type extends StorageType>(design: StorageDesign<Type>): DeviceModel<Type, StorageState> {
  return {
    type: design.type,
    state: storageState,
    faultStatus: {
      parity: StorageStatus.checkCharacter,
      attention: StorageStatus.standby,
      inoperative: StorageStatus.fault,
    },
    begin: () => ({ tracks: new Array<number>(design.arms?.count ?? 0).fill(0), arrivesAt: 0 }),
    view: ({ tracks }) => ({ position: design.arms && `arms up to track ${Math.max(...tracks)}` }),
    open: (setup, state) => new StorageUnit(design, setup, state),
  };
}
