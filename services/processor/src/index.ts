import {
  type DeckProgress,
  deckQuery,
  faultLogQuery,
  type InstallationReport,
  injectQuery,
  installationQuery,
  JOBS_PER_REPLY,
  MAX_TEXT_CHARACTERS,
  RefusedError,
  type Service,
  type Surroundings,
  serve,
  stopQuery,
} from '@gecos/bus';
import { copyOf } from '@gecos/executive';
import { Processor, type ProcessorOptions } from './processor.ts';

export type { ProcessorOptions };

const seconds = (micros: number): number => micros / 1e6;

export function startProcessor(world: Surroundings, options: ProcessorOptions): Service {
  const processor = new Processor(world, options);
  const cancels = [
    serve(world.bus, installationQuery, () => installationReport(processor)),
    serve(world.bus, deckQuery, ({ deck, from }) => deckProgress(processor, deck, from)),
    serve(world.bus, injectQuery, ({ id, fault, seed }) => {
      const { director, state } = processor;
      if (!director || state !== 'running') throw new RefusedError(`the installation is not running, but ${state}`);
      return director.inject(id, fault, seed);
    }),
    serve(world.bus, faultLogQuery, ({ after }) => {
      const { director } = processor;
      return { faults: director?.faults ?? [], strikes: director?.log.after(after) ?? [] };
    }),
    serve(world.bus, stopQuery, () => {
      processor.beginStop();
      return installationReport(processor);
    }),
  ];
  return {
    stop() {
      for (const cancel of cancels) cancel();
      processor.halt();
    },
  };
}

function standing({ epoch, state, failure }: Processor): Pick<InstallationReport, 'epoch' | 'state' | 'failure'> {
  return { epoch, state, failure: failure?.slice(0, MAX_TEXT_CHARACTERS) };
}

function installationReport(processor: Processor): InstallationReport {
  const { ios, peripherals } = processor.executive;
  const units = [...ios.units.values()].map(({ name, description, connects, errors, busyMicros }) => [
    name,
    { type: description.type, connects, errors, busySeconds: seconds(busyMicros) },
  ]);
  return {
    ...standing(processor),
    reader: peripherals.reader.unit.name,
    console: ios.typewriters[0].unit.name,
    machineSeconds: seconds(processor.machine.now),
    processorSeconds: seconds(processor.executive.dispatcher.micros),
    units: Object.fromEntries(units),
    faults: { injected: processor.director?.log.count ?? 0 },
  };
}

function deckProgress(processor: Processor, deck: string, from: number): DeckProgress {
  const { jobs = [], total } = processor.executive.jobs.decks.get(deck) ?? {};
  return { ...standing(processor), jobs: jobs.slice(from, from + JOBS_PER_REPLY).map(copyOf), total };
}
