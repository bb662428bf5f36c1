// The state of .MIOS, and `Host`, its interface to the rest of the system. A method of the host must not call back into
// IOS before it returns, since a gate may be shut.

import type { CoreExtract, Mailboxes, Words } from '@gecos/ge600';
import type { Task } from '@gecos/task';
import type { IoAbortCode } from '../aborts.ts';
import type { Gate } from '../gate.ts';
import type { ProcessorHost, Processors } from '../processors.ts';
import type { ChannelModule, LogicalChannel, Termination, TrueChannel } from '../tables/channel.ts';
import type { DeviceSct, IoEntry, PhysicalUnit, Program } from '../tables/io-tables.ts';

export interface ConnectRequest {
  unit: string;
  channel: TrueChannel;
  mailboxes: Mailboxes;
  readAhead: CoreExtract;
  /** True if this repeats the unit's last connect, under the same number, so that the unit can deduplicate it. */
  isRepeat: boolean;
  /** How long to wait for the interrupt before declaring it lost: EP5 of the channel module. */
  lostInterruptMs: number;
}

export type IosInterrupt =
  Termination | { kind: 'special'; unit: string; number: number } | { kind: 'counterparity' | 'lost'; channel: number };

/** What the accounting file needs from the peripheral dispenser, .MALC2, and from the operator. */
export interface Dispenser {
  /** Allocates a free tape handler on the same channel as `like`. A ready one already holds a new accounting reel. */
  takeHandler(like: DeviceSct, state: 'ready' | 'standby'): DeviceSct | undefined;
  /** Waits for the handler to come to standby, and has its reel taken off. */
  dismount(sct: DeviceSct): Task;
  giveBack(sct: DeviceSct): void;
  /** Returns the serial of the accounting reel on the handler, mounting a new one if need be; undefined on failure. */
  mountCollector(sct: DeviceSct): Task<string | undefined>;
}

export interface Host extends ProcessorHost {
  readonly core: Words;
  after(micros: number, run: () => void): void;
  connect(request: ConnectRequest): void;
  /** DSPQM: puts the program in the dispatcher's queue. */
  dispatch(program: Program): void;
  /** Aborts a program. `sequence` locates the select sequence at fault, if the program has run on since its request. */
  abort(program: Program, code: IoAbortCode, detail: string, sequence?: number): void;
  /** Hands an entry to GEPR. The entry stays unlinked, and its device stopped, until GEPR has dealt with it. */
  gepr(entry: IoEntry, atThreshold: boolean): void;
  derail(channel: TrueChannel): void;
  /** ENB: wakes a program that has work from a terminal, swapping it in if need be. */
  enableProgram(program: Program): void;
  /** ENB: wakes the allocator, because a tape handler is ready or at standby, or a program may now be swappable. */
  enableAllocator(): void;
  /** Types a message through ITYM. */
  tell(messageCode: number, text: string): void;
  /** Called when a write of an accounting block begins or ends, which changes the records that are unsent. */
  noteAccounts(): void;
  readonly dispenser: Dispenser;
  /** Called with the mnemonic of each routine that runs, and the return that it takes. */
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
  readonly processors: Processors;
  /** .CRQGT guards the channel queues, .CRCCS the courtesy calls, .CRDSP programs' states and .CRGPR GEPR's work. */
  readonly gates: Record<'queues' | 'courtesyCalls' | 'dispatcher' | 'gepr' | 'interrupts', Gate>;
  /** By true channel index. */
  readonly channels: ReadonlyMap<number, TrueChannel>;
  readonly logicalChannels: readonly LogicalChannel[];
  readonly modules: readonly ChannelModule[];
  readonly units: ReadonlyMap<string, PhysicalUnit>;
  /** TY1 to TY4, or as many of them as the site has. */
  readonly typewriters: readonly DeviceSct[];
  accounting: AccountingSink | undefined;
}

/** ILPCX: returns the logical primary channel of a device. */
export function logicalChannelOf(ios: MainIos, sct: DeviceSct): LogicalChannel {
  return (ios.channels.get(sct.channelIndex) as TrueChannel).logical;
}
