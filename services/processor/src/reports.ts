// Builds the processor's replies to the queries of clients and of the panel.

import { copyReport } from '@gecos/executive';
import type { Reach } from '@gecos/faults';
import { inSeconds } from '@gecos/ge600';
import {
  type DeckProgress,
  type InstallationReport,
  JOBS_PER_REPLY,
  type JobReport,
  MAX_TEXT_CHARACTERS,
  type Room,
} from '@gecos/protocol';
import type { Processor } from './processor.ts';
import { snapshotOf } from './snapshot.ts';
import type { WiredProcessor } from './wiring.ts';

/** The panel is shown at most this many strikes, and this many faults that are not over. */
const FAULTS_SHOWN = 20;

function runStateOf({ epoch, state, failure }: Processor): Pick<InstallationReport, 'epoch' | 'state' | 'failure'> {
  return { epoch, state, failure: failure?.slice(0, MAX_TEXT_CHARACTERS) };
}

export function reportInstallation({ processor, director }: WiredProcessor): InstallationReport {
  const { ios, peripherals } = processor.executive;
  const units = [...ios.units.values()].map(({ name, description, connects, errors, busyMicros }) => [
    name,
    { type: description.type, connects, errors, busySeconds: inSeconds(busyMicros) },
  ]);
  return {
    reader: peripherals.reader.unit.name,
    console: ios.typewriters[0].unit.name,
    machineSeconds: inSeconds(processor.machine.clock.now),
    processorSeconds: inSeconds(processor.executive.dispatcher.micros),
    units: Object.fromEntries(units),
    faults: {
      injected: director.log.count,
      refusal: processor.state === 'failed' ? director.planRefusal?.slice(0, MAX_TEXT_CHARACTERS) : undefined,
    },
    isIdle: processor.state === 'running' && !processor.isBlocked && processor.programs.isIdle,
    ...runStateOf(processor),
  };
}

/** Reports no job while the machine is behind its journal or ahead of it. The client will ask again. */
export function reportDeck(processor: Processor, deck: string, from: number): DeckProgress {
  if (processor.isBlocked && processor.state === 'running') return { jobs: [], epoch: 0, state: 'booting' };
  if (processor.state === 'booting' || processor.isBlocked) return { jobs: [], ...runStateOf(processor) };
  const inCore = processor.executive.jobs.decks.get(deck);
  const jobs: JobReport[] = [];
  for (let index = from; index < from + JOBS_PER_REPLY; index++) {
    const isPastLast = inCore !== undefined && inCore.jobs.length > 0 && index >= inCore.jobs.length;
    const job = inCore?.jobs[index] ?? (isPastLast ? undefined : processor.endedJobsOf(deck)?.jobs[index]);
    if (!job) break;
    jobs.push({ epoch: processor.epoch, ...copyReport(job) });
  }
  return { jobs, total: (inCore ?? processor.endedJobsOf(deck))?.total, ...runStateOf(processor) };
}

export function reportRoom(assembly: WiredProcessor, reach: Reach): Room {
  const { processor, director } = assembly;
  const { executive, machine } = processor;
  const { units: _units, faults: _faults, ...report } = reportInstallation(assembly);
  return {
    ...report,
    ...snapshotOf(executive),
    machineSeconds: inSeconds(machine.clock.pacedNow),
    speed: machine.clock.speed,
    reach,
    armed: director.faults.filter((it) => it.state !== 'over').slice(-FAULTS_SHOWN),
    strikes: director.log.last(FAULTS_SHOWN),
  };
}
