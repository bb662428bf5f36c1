import type { DriverConnection } from './unit-driver.ts';

/** Where the device under test is: in this process, or in another. */
export interface Harness extends DriverConnection {
  /** Lets time pass until the work is done. */
  drive<Result>(work: Promise<Result>): Promise<Result>;
  restart(): void;
  close(): void;
}

export const NO_RESTART = 'it is in another process, which the device test did not start';
