// Puts together what runs in the processor's process: the machine, the director of faults around it, and the panel's
// timeline. The machine knows of neither. It is handed a Bus, and somewhere to send its events.

import type { ServiceContext } from '@gecos/bus';
import { Director, type Reach } from '@gecos/faults';
import { type FaultPlan, NO_FAULTS } from '@gecos/protocol';
import type { Observer } from '@gecos/trace';
import { type MachineOptions, Processor, type ProcessorHooks } from './processor.ts';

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
  const arming = new Map<number, (error: string | undefined) => void>();
  const director = new Director(
    context,
    {
      now: () => processor.machine.clock.now,
      awaits: (unit, number) => processor.machine.ports.get(unit)?.awaits(number) ?? false,
      arm(unit, fault, done) {
        const number = fault.number as number;
        arming.set(number, done);
        processor.input({ kind: 'arm', unit, fault: { ...fault, number } });
      },
    },
    { plan, reach, observe },
  );
  const hooks: ProcessorHooks = {
    events: {
      isListening: () => director.isListening || timeline.isWatched,
      onEvent(event, position) {
        if (processor.isReplaying) return void observe?.(event, position);
        director.onEvent(event, position);
        if (timeline.isWatched) timeline.onEvent(event);
      },
    },
    onArmed(number, error) {
      arming.get(number)?.(error);
      arming.delete(number);
    },
    onStart() {},
    beforeCheckpoint() {},
    onHalt: () => director.stop(),
  };
  const processor: Processor = new Processor({ ...context, bus: director.bus }, machineOptions, hooks);
  return { processor, director, timeline };
}
