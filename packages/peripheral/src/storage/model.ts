import { StorageStatus } from '@gecos/devices';
import { prepareImage, replaceImage } from '@gecos/media';
import type { DeviceModel } from '../device.ts';
import type { StorageDesign, StorageType } from './design.ts';
import { imageFileOf, type StorageState, StorageUnit, storageState } from './storage-unit.ts';

export type { StorageDesign };

/** The device of a disc or a drum service. A boot puts the arms on track 0 and leaves the image as it is. */
export function storageModel<Type extends StorageType>(design: StorageDesign<Type>): DeviceModel<Type, StorageState> {
  const armsAtRest = (): StorageState => ({ tracks: new Array<number>(design.arms?.count ?? 0).fill(0), arrivesAt: 0 });
  return {
    type: design.type,
    state: storageState,
    faultStatus: {
      parity: StorageStatus.checkCharacter,
      attention: StorageStatus.standby,
      inoperative: StorageStatus.fault,
    },
    begin: (setup, earlier) => ({
      ...armsAtRest(),
      image: prepareImage(imageFileOf(design, setup), earlier?.image?.writes),
    }),
    // Without the record's count of writes, the image may be an older copy too.
    salvage: (setup, cause) => ({
      ...armsAtRest(),
      image: replaceImage(imageFileOf(design, setup), 0, `the image cannot be checked, since ${cause}`),
    }),
    isShared: true,
    view: ({ tracks }) => ({ position: design.arms && `arms up to track ${Math.max(...tracks)}` }),
    open: (setup, state) => new StorageUnit(design, setup, state),
  };
}
