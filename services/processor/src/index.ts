import {
  deckQuery,
  faultLogQuery,
  injectQuery,
  installationQuery,
  RefusedError,
  roomQuery,
  type Service,
  type ServiceContext,
  serve,
  settingsQuery,
  stopQuery,
} from '@gecos/bus';
import type { Director } from '@gecos/faults';
import { Processor, type ProcessorOptions } from './processor.ts';
import { deckProgress, installationReport, roomOf } from './reports.ts';

export type { ProcessorOptions };

export function startProcessor(world: ServiceContext, options: ProcessorOptions): Service {
  const { bus } = world;
  const processor = new Processor(world, options);
  const whileRunning = (): Director => {
    const { director, state } = processor;
    if (director && state === 'running') return director;
    throw new RefusedError(`the installation is not running, but ${state}`);
  };
  const cancels = [
    serve(bus, installationQuery, () => installationReport(processor)),
    serve(bus, deckQuery, ({ deck, from }) => deckProgress(processor, deck, from)),
    serve(bus, injectQuery, ({ id, fault, seed }) => whileRunning().inject(id, fault, seed)),
    serve(bus, faultLogQuery, ({ after }) => {
      const { director } = processor;
      return { faults: director?.faults ?? [], strikes: director?.log.after(after) ?? [] };
    }),
    serve(bus, roomQuery, ({ after }) => ({
      ...processor.timeline.since(after),
      room: roomOf(processor, options.reach ?? 'none'),
    })),
    serve(bus, settingsQuery, ({ speed, isManual }) => {
      whileRunning();
      processor.machine.fromOutside(() => {
        if (speed !== undefined) processor.machine.speed = speed;
        if (isManual !== undefined) processor.executive.operator.setAutomatic(!isManual);
      });
      return {};
    }),
    serve(bus, stopQuery, () => {
      processor.beginStop();
      return installationReport(processor);
    }),
  ];
  return {
    stop() {
      for (const cancel of cancels) cancel();
      processor.halt();
      processor.timeline.stop();
    },
  };
}
