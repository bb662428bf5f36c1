import type { BenchWiring } from './bench.ts';

/** Where the device under test is: in this process, or in another. */
export interface Stand extends BenchWiring {
  /** Lets time pass until the work is done. */
  drive<Result>(work: Promise<Result>): Promise<Result>;
  restart(): void;
  close(): void;
}

export const NO_RESTART = 'it is in another process, which the bench did not start';
