import { RefusedError, type Service, type ServiceContext, serve } from '@gecos/bus';
import type { Director } from '@gecos/faults';
import {
  deckQuery,
  faultLogQuery,
  injectQuery,
  installationQuery,
  roomQuery,
  settingsQuery,
  stopQuery,
} from '@gecos/protocol';
import { Processor, type ProcessorOptions } from './processor.ts';
import { deckProgress, installationReport, roomOf } from './reports.ts';

export type { ProcessorOptions };

export function startProcessor(context: ServiceContext, options: ProcessorOptions): Service {
  const { bus } = context;
  const processor = new Processor(context, options);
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
