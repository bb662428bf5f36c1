// Puts together what runs in the processor's process: the machine, the director of faults around it, and the panel's
// timeline. The machine knows of neither. It is handed a Bus, and somewhere to send its events.

import type { ServiceContext } from '@gecos/bus';
import { Director, type Reach } from '@gecos/faults';
import { type FaultPlan, NO_FAULTS } from '@gecos/protocol';
import type { Observer } from '@gecos/trace';
import { type MachineOptions, Processor } from './processor.ts';
import type { EventSink } from './recorder.ts';
import { TimelineRecorder } from './timeline.ts';

export interface ProcessorOptions extends MachineOptions {
  faults?: FaultPlan;
  /** The processes that a fault can kill or pause. */
  reach?: Reach;
  observe?: Observer;
}

export interface WiredProcessor {
  processor: Processor;
  director: Director;
  timeline: TimelineRecorder;
}

export function wireProcessor(context: ServiceContext, options: ProcessorOptions): WiredProcessor {
  const { faults: plan = NO_FAULTS, reach = 'none', observe, ...machineOptions } = options;
  const timeline = new TimelineRecorder(context.clock);
  const director = new Director(
    context,
    {
      now: () => processor.machine.now,
      awaits: (unit, number) => processor.awaits(unit, number),
      arm: (unit, fault, done) => processor.act(unit, { do: 'fault', fault }, ({ error }) => done(error)),
    },
    { plan, reach, observe },
  );
  const events: EventSink = {
    isListening: () => director.isListening || timeline.isWatched,
    onEvent(event) {
      director.onEvent(event);
      if (timeline.isWatched) timeline.onEvent(event);
    },
  };
  const hooks = { events, onHalt: () => director.stop() };
  const processor: Processor = new Processor({ ...context, bus: director.bus }, machineOptions, hooks);
  return { processor, director, timeline };
}
