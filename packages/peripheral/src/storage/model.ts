import { StorageStatus } from '@gecos/devices';
import { placeOfImage, prepareImage, replaceImage } from '@gecos/media';
import type { DeviceModel } from '../device.ts';
import type { StorageSpec, StorageType } from './spec.ts';
import { imageFileOf, type StorageState, StorageUnit, storageState } from './storage-unit.ts';

export type { StorageSpec };

/**
 * Returns the device model for a disc or drum service. A boot puts the arms on track 0 and keeps the image as it is.
 */
export function storageModel<Type extends StorageType>(spec: StorageSpec<Type>): DeviceModel<Type, StorageState> {
  const armsAtRest = (): StorageState => ({ tracks: new Array<number>(spec.arms?.count ?? 0).fill(0), arrivesAt: 0 });
  return {
    type: spec.type,
    state: storageState,
    faultStatus: {
      parity: StorageStatus.checkCharacter,
      attention: StorageStatus.standby,
      inoperative: StorageStatus.fault,
    },
    begin: (setup, earlier) => ({
      ...armsAtRest(),
      image: prepareImage(imageFileOf(spec, setup), earlier?.image),
    }),
    // The record's count of writes is lost, so nothing can show that the image is not an outdated copy. Replace it.
    salvage: (setup, cause) => ({
      ...armsAtRest(),
      image: replaceImage(imageFileOf(spec, setup), 0, `the image cannot be checked, since ${cause}`),
    }),
    prepareSync(setup, { image }) {
      placeOfImage(imageFileOf(spec, setup)).includeInSync();
      if (image) image.synced = image.writes;
    },
    isShared: true,
    view: ({ tracks }) => ({ position: spec.arms && `arms up to track ${Math.max(...tracks)}` }),
    open: (setup, state) => new StorageUnit(spec, setup, state),
  };
}
