import type {
  Command,
  Connect,
  ControlMessage,
  DeviceStatus,
  Interrupt,
  StrikeReport,
  UnitReport,
} from '@gecos/protocol';
import type { MachineEvent } from '@gecos/trace';

export type Happening =
  | { connect: Connect }
  | { command: Command }
  | { status: DeviceStatus }
  | { interrupt: Interrupt }
  | { control: ControlMessage; unit: string }
  | { report: UnitReport }
  /** A strike is told again when it is over. */
  | { strike: StrikeReport }
  /** What the launcher did to a user's service in the course of a kill. */
  | { service: string; step: string }
  /** An event of the trace, which stands in for messages that were not recorded. */
  | { event: MachineEvent };

/** One thing that was seen during a run, at a time of the installation's clock. */
export type Recorded = Happening & { ms: number };
