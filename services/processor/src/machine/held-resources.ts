import type { Executive } from '@gecos/executive';
import type { IoEntry } from '@gecos/ios';
import type { SystemPrograms } from '@gecos/programs';
import type { TablesEvent } from '@gecos/trace';

/** Returns what the supervisor's tables still hold, so that a chaos checker can find leaks after a stop. */
export function heldResources(
  executive: Executive,
  programs: SystemPrograms,
  at: number,
  numberOf: (entry: IoEntry) => number,
): TablesEvent {
  const { ios, peripherals, space, memory } = executive;
  const scts = [...ios.units.values()].map((unit) => unit.sct);
  const channels = [...ios.channels.values()];
  const entries = new Set([
    ...ios.logicalChannels.flatMap((channel) => channel.queue),
    ...channels.flatMap((channel) => channel.entry ?? []),
    ...scts.flatMap(({ holder, stoppedBy }) => [holder ?? [], stoppedBy ?? []].flat()),
  ]);
  return {
    event: 'tables',
    at,
    entries: [...entries].map((entry) => ({
      request: numberOf(entry),
      program: entry.program.name,
      unit: entry.sct.unit.name,
      state: entry.state,
      isSystems: entry.program.essential,
    })),
    busyChannels: channels.flatMap((channel) => (channel.entry ? channel.index : [])),
    assigned: scts.flatMap((sct) => (peripherals.isAssigned(sct) && !peripherals.isReserved(sct) ? sct.unit.name : [])),
    space: space.taken,
    heldOutputs: programs.stations.outputs.length,
    coreWords: memory.takenByJobs,
  };
}
