import { FaultyFolder } from '@gecos/faults';
import { diskFolder } from '@gecos/media/node';

/** Simulates the kill of a service in the middle of a chosen file operation, which is left partly done. */
export function killSwitch() {
  class Killed extends Error {}
  let stepsLeft = Number.POSITIVE_INFINITY;
  const fate = {
    isDead: false,
    step(_label, change, tear) {
      if (stepsLeft-- > 0) return change();
      if (stepsLeft === -1) tear?.(0.4);
      throw new Killed();
    },
  };
  return {
    folderOn: (dir) => new FaultyFolder(diskFolder(dir), fate),
    around: (folder) => new FaultyFolder(folder, fate),
    /** Runs `work`, and kills it after `steps` changes to files. Returns true if it was killed. */
    after(steps, work) {
      stepsLeft = steps;
      try {
        work();
      } catch (error) {
        if (!(error instanceof Killed)) throw error;
      }
      const wasKilled = stepsLeft < 0;
      stepsLeft = Number.POSITIVE_INFINITY;
      return wasKilled;
    },
  };
}
