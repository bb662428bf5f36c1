import type { DriverConnection } from './unit-driver.ts';

/** Connects a test to the device under test, which runs in this process or in another. */
export interface Harness extends DriverConnection {
  /** Runs the clock until `work` settles. */
  drive<Result>(work: Promise<Result>): Promise<Result>;
  restart(): void;
  close(): void;
}

/** The reason given when a script asks to restart a device that is reached over NATS. */
export const NO_RESTART = 'it is in another process, which the device test did not start';
