// IOS's own state, and the few things that it needs from the rest of the system. No call to the host may come back
// into IOS before it returns: a gate may be shut.

import type { CoreExtract, Mailboxes, Words } from '@gecos/ge600';
import type { Task } from '@gecos/task';
import type { IoAbortCode } from '../aborts.ts';
import type { Gate } from '../gate.ts';
import type { ChannelModule, LogicalChannel, Termination, TrueChannel } from '../tables/channel.ts';
import type { DeviceSct, IoEntry, PhysicalUnit, Program } from '../tables/io-tables.ts';

export interface ConnectRequest {
  unit: string;
  channel: TrueChannel;
  mailboxes: Mailboxes;
  readAhead: CoreExtract;
  /** The unit's last connect again, under the same identity. */
  isRepeat: boolean;
  /** EP5 of the channel module. */
  lostInterruptMs: number;
}

export type Interrupt =
  Termination | { kind: 'special'; unit: string; number: number } | { kind: 'counterparity' | 'lost'; channel: number };

/** The peripheral dispenser, .MALC2, and the operator's hands, as accounting needs them. */
export interface Dispenser {
  /** A free handler on the same channel. A ready one holds a new accounting reel. */
  takeHandler(like: DeviceSct, state: 'ready' | 'standby'): DeviceSct | undefined;
  /** Takes the handler's reel off, once it has come to standby. */
  dismount(sct: DeviceSct): Task;
  giveBack(sct: DeviceSct): void;
  /** Gives the serial of the accounting reel on the handler, mounting a new one if need be; nothing if it cannot. */
  mountCollector(sct: DeviceSct): Task<string | undefined>;
}

export interface Host {
  readonly core: Words;
  /** Machine time, in microseconds. */
  now(): number;
  after(micros: number, run: () => void): void;
  connect(request: ConnectRequest): void;
  /** DSPQM: the program may have something to do. */
  dispatch(program: Program): void;
  /** `sequence` is where the select sequence is, if the program has gone on since its request. */
  abort(program: Program, code: IoAbortCode, detail: string, sequence?: number): void;
  /** The entry is unlinked, and its device stopped, until GEPR has dealt with it. */
  gepr(entry: IoEntry, atThreshold: boolean): void;
  derail(channel: TrueChannel): void;
  /** ENB: the program has work from a terminal. If it is swapped out, it is to be brought back. */
  enableProgram(program: Program): void;
  /** ENB: a handler has come ready or to standby, or a program may have become one that can be swapped out. */
  enableAllocator(): void;
  /** Types a message through ITYM. */
  tell(messageCode: number, text: string): void;
  readonly dispenser: Dispenser;
  /** Hears of each routine that handles an entry, and of the return that it takes. */
  readonly trace?: (routine: string, outcome: string, entry: IoEntry | undefined) => void;
}

/** The part of ACTFL that .MIOS uses. */
interface AccountingSink {
  /** The tape handler of the accounting file. */
  readonly sct: DeviceSct;
  addAtOnce(record: Words): void;
}

/** The state of .MIOS. */
export interface MainIos {
  readonly host: Host;
  readonly core: Words;
  /** The program under which the hard core does its own I/O. */
  readonly gepop: Program;
  /** .CRQGT guards the channel queues, .CRCCS the courtesy calls, .CRDSP programs' states and .CRGPR GEPR's work. */
  readonly gates: Record<'queues' | 'courtesyCalls' | 'dispatcher' | 'gepr' | 'interrupts', Gate>;
  /** By true channel index. */
  readonly channels: ReadonlyMap<number, TrueChannel>;
  readonly logicalChannels: readonly LogicalChannel[];
  readonly modules: readonly ChannelModule[];
  readonly units: ReadonlyMap<string, PhysicalUnit>;
  /** TY1 to TY4, as far as the site has them. */
  readonly typewriters: readonly DeviceSct[];
  accounting: AccountingSink | undefined;
}

/** ILPCX: the logical primary channel of a device. */
export function logicalChannelOf(ios: MainIos, sct: DeviceSct): LogicalChannel {
  return (ios.channels.get(sct.channelIndex) as TrueChannel).logical;
}
