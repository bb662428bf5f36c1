// Draws what a seed does to the processor. Its kills at a connect are faults of the plan. A plan cannot name the other
// moments, so the campaign makes those kills itself.

import { type FaultSpec, MAX_SEED } from '@gecos/protocol';
import { TYPICAL_TOTAL_CONNECTS } from './plan.ts';
import type { RandomStream } from './random-stream.ts';

export interface AimedKill {
  during: 'replay' | 'checkpoint' | 'stop';
  /** How many events of the replays, of the run or of the stop come first. On a cluster it counts milliseconds. */
  afterEvents: number;
  seed: number;
}

export interface Restarts {
  /** Small, so that a seed's few jobs bring about checkpoints. */
  checkpointBytes: number;
  /** How long the installation is left idle before its stop, so that it takes a checkpoint. */
  idleMs: number;
  kills: AimedKill[];
  /** The whole installation is stopped or killed this long after it has taken the deck, and then started again. */
  relaunch?: { after: 'stop' | 'kill'; atMs: number };
}

const MOST_EVENTS = { replay: 1000, checkpoint: 1500, stop: 12 };

/** Returns undefined for a seed that runs without a journal. */
export function drawRestarts(
  random: RandomStream,
  isRealTime: boolean,
): (Restarts & { faults: FaultSpec[] }) | undefined {
  if (random.happens(0.15)) return undefined;
  const kill = { target: 'processor', kind: 'kill' };
  const drawFault = (): FaultSpec =>
    random.happens(0.3)
      ? { ...kill, rate: random.logUniform(0.01, 0.5), times: random.between(2, isRealTime ? 3 : 8) }
      : { ...kill, after: random.between(0, TYPICAL_TOTAL_CONNECTS), times: random.pick([1, 1, 2]) };
  const moments = (['replay', 'checkpoint', 'stop'] as const).filter(() => random.happens(0.4));
  return {
    faults: Array.from({ length: random.between(1, 2) }, drawFault),
    checkpointBytes: random.logUniform(3000, 20_000),
    idleMs: random.happens(0.6) ? (isRealTime ? 300 : 10_000) : 0,
    kills: moments.map((during) => ({
      during,
      afterEvents: Math.floor(random.logUniform(1, MOST_EVENTS[during])),
      seed: random.between(0, MAX_SEED),
    })),
    relaunch: random.happens(0.4)
      ? {
          after: random.pick(['stop', 'kill'] as const),
          atMs: Math.floor(random.fraction() * (isRealTime ? 1500 : 60_000)),
        }
      : undefined,
  };
}
