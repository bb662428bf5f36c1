// What the processor tells of a run. These are facts and no verdicts, so that whoever judges a run needs nothing of the
// code that made it. `at` is machine time, in microseconds.

import type { DeviceType } from '@gecos/devices';
import type { Word } from '@gecos/ge600';

/** A routine of the manual has run, and taken this return. */
export interface RoutineEvent {
  event: 'routine';
  at: number;
  routine: string;
  outcome: string;
  /** Requests are numbered from 1, as they are first seen. These three are absent if the routine handles no request. */
  request?: number;
  program?: string;
  unit?: string;
}

export interface ConnectEvent {
  event: 'connect';
  at: number;
  request: number;
  program: string;
  /** The program's memory: its LAL, and the first address past it. The hard core's own I/O has all of core. */
  lower: number;
  upper: number;
  unit: string;
  type: DeviceType;
  /** The true channel index. */
  channel: number;
  /** The connect's identity, and how often GEPR has reissued it. */
  number: number;
  issue: number;
  commands: Word[];
  /** The DCWs that count words, with absolute addresses, as far as MAX_TRACED_DCWS. */
  dcws: Word[];
}

export const MAX_TRACED_DCWS = 16;

/** The end of a connect, as IOTRM is given it. */
export interface InterruptEvent {
  event: 'interrupt';
  at: number;
  kind: 'termination' | 'initiation' | 'counterparity' | 'lost';
  request: number;
  /** When the connect was first issued. */
  connectedAt: number;
  unit: string;
  channel: number;
  /** The connect that the interrupt says that it answers. */
  number: number;
  status1?: Word;
  status2?: Word;
  /** The core that it has stored into, each as an address and a length. */
  stores: [number, number][];
  /** The kind of injected fault that struck the connect. */
  fault?: string;
  /** Its number in the summary, if the device has told that. */
  faultNumber?: number;
}

export interface SpecialEvent {
  event: 'special';
  at: number;
  unit: string;
  number: number;
}

/** A unit has answered an operator's action, such as `ready` or `mount`. */
export interface ActionEvent {
  event: 'action';
  at: number;
  unit: string;
  action: string;
  /** False if it could not be done. */
  isDone: boolean;
}

/** Something that the processor's end of a unit did to get round a lost, doubled or late message. */
export interface TransportEvent {
  event: 'transport';
  at: number;
  unit: string;
  step: 'connect-resent' | 'action-resent' | 'stale-interrupt' | 'stale-special' | 'fence';
}

/** An injected fault has struck. */
export interface FaultEvent {
  event: 'fault';
  at: number;
  target: string;
  kind: string;
}

/** The supervisor's tables at the end of a clean stop. */
export interface TablesEvent {
  event: 'tables';
  at: number;
  /** Every entry that is still in a queue, on a channel, or holding or stopping a device. */
  entries: { request: number; program: string; unit: string; state: string; isSystems: boolean }[];
  /** The channels that have an entry in transmission. */
  busyChannels: number[];
  /** The units that are assigned to a job. */
  assigned: string[];
  /** For each pool of disc or drum space, how much of it is taken. */
  space: { unit: string; pool: string; taken: number }[];
  /** Listings that wait for a remote station, and so keep their space. */
  heldOutputs: number;
  /** Core that is taken, beyond the system's own programs. */
  coreWords: number;
}

export type MachineEvent =
  RoutineEvent | ConnectEvent | InterruptEvent | SpecialEvent | ActionEvent | TransportEvent | FaultEvent | TablesEvent;

export type Observer = (event: MachineEvent) => void;
