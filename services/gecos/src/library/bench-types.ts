// The public types of gecos-ios/bench. This file imports no workspace, so that its declarations stand alone.

import type { Site } from './schema-types.ts';

export interface BenchOptions {
  /** The path of a site file or its content, if the unit is not one of the default installation. */
  site?: string | Site;
  /** The folder for the device's media, or with `nats` the service's. By default `close` removes a temporary one. */
  out?: string;
  /** The URL of a NATS server, to drive a device in another process. Credentials are found as the command finds them. */
  nats?: string;
  /** A shell command to start as the device, on a private nats-server. */
  command?: string;
}

export interface DeviceAnswer {
  /** The name of the status, such as `ready` or `out of paper`. */
  status: string;
  major: number;
  substatus: number;
  /** True if the device refused the command with an initiation interrupt, and nothing moved. */
  refused: boolean;
  /** The number of records or repeats that were not completed. */
  residue: number;
  /** The machine time taken, in microseconds. */
  micros: number;
  /** The 36-bit words of each record that was read. */
  records: number[][];
  /** The same records as BCD text. */
  text: string[];
  /** The reason for an error status, if the device gives one. */
  cause?: string;
}

/** One booted unit. Calls take effect in the order in which they are made. */
export interface DeviceBench {
  /**
   * Runs lines of a device script. Rejects if the script has a mistake, an expectation fails, or the device does not
   * answer.
   */
  run(script: string): Promise<void>;
  /** Sends one command, such as `read binary 10 words`, and returns its answer, whatever the status. */
  send(command: string): Promise<DeviceAnswer>;
  close(): Promise<void>;
}
