import type { DriverConnection } from './unit-driver.ts';

/** Connects a test to the device under test, which runs in this process or in another. */
export interface Harness extends DriverConnection {
  /** The folder of the device's media, if it is known. */
  folder?: string;
  /** Aborts when the device has ended or has been killed for misusing the bus. Its reason fails the test. */
  failed?: AbortSignal;
  /** Runs the clock until `work` settles. */
  drive<Result>(work: Promise<Result>): Promise<Result>;
  /** Starts a device whose failure to start is a verdict on it. */
  start?(): Promise<void>;
  /** Restarts the device's service, which loses its memory and recovers from its files. */
  restart(): void | Promise<void>;
  /** The last lines that the device's process has written. */
  lastLines?(): Promise<string[]>;
  close(): void | Promise<void>;
}

/** Why a script cannot restart a device, or read its medium. What is absent can be done. */
export interface Obstacles {
  restart?: string;
  medium?: string;
}
