import { FaultyFolder } from '@gecos/faults';
import { diskFolder } from '@gecos/media/node';

/** Folders whose service can be killed at a chosen change of a file. That change is left partly done. */
export function killSwitch() {
  class Killed extends Error {}
  let stepsLeft = Number.POSITIVE_INFINITY;
  const fate = {
    isDead: false,
    step(change, tear) {
      if (stepsLeft-- > 0) return change();
      if (stepsLeft === -1) tear?.(0.4);
      throw new Killed();
    },
  };
  return {
    folderOn: (dir) => new FaultyFolder(diskFolder(dir), fate),
    /** Does the work, as far as so many changes. */
    after(steps, work) {
      stepsLeft = steps;
      try {
        work();
      } catch (error) {
        if (!(error instanceof Killed)) throw error;
      }
      stepsLeft = Number.POSITIVE_INFINITY;
    },
  };
}
