// One program under the debugger. It runs the program's time slices, and stops in the middle of one where it is told to.
// A stop takes nothing from the slice, so the dispatcher gets the same turn as it would without the debugger.

import type { Cpu, CpuStop, Registers } from '@gecos/cpu';
import {
  type Abort,
  type BatchJob,
  Mme,
  type ObjectProgram,
  type Process,
  type SuspendedTurn,
  type Turn,
} from '@gecos/executive';
import { MME_NAMES, octal, twoCharacters, type Word } from '@gecos/ge600';
import type { IoEntry } from '@gecos/ios';
import type { MachineCode } from '@gecos/programs';
import { History, type Step, takeStep } from './history.ts';
import { addressesRun, mnemonicOf } from './instruction.ts';
import { type Listing, listingOf } from './listing.ts';
import { sourceLine } from './source.ts';

/** A slice's first instructions are recorded one by one, which for a short slice costs less than a copy of memory. */
const STEPS_BEFORE_COPY = 12;

/** A subroutine may return this far past its call, to skip its arguments. */
const LONGEST_RETURN_WORDS = 32;

export type Condition =
  | { kind: 'address'; address: number }
  /** Without a number, any MME. */
  | { kind: 'mme'; mme: number | undefined }
  | { kind: 'io'; fileCode: string }
  | { kind: 'watch'; address: number; value: Word };

/** `name` is how the user is told of it. */
export type Breakpoint = Condition & { number: number; name: string };

interface Stepping {
  /** How many more instructions may run. */
  left: number;
  /** For `next`: subroutines and courtesy calls are not counted. */
  isOver: boolean;
  isInCall: boolean;
  /** The call that is being stepped over: its return lands from `first` to `last`. */
  returns?: { first: number; last: number };
  /** What to say at the stop. */
  reason?: string;
}

export class Target {
  /** Names the activity, in any boot. */
  readonly id: string;
  readonly process: Process;
  readonly job: BatchJob;
  readonly object: ObjectProgram;
  readonly code: MachineCode;
  readonly history = new History();
  breakpoints: Breakpoint[] = [];
  breakpointsMade = 0;
  /** The registers at the last two stops, the latest last. */
  registersAtStops: Registers[] = [];
  readonly abortsShown = new Set<Abort>();
  /** The last request of each select sequence, by its address, the latest last. IOS never uses an entry again. */
  readonly requests = new Map<number, IoEntry>();
  /** Defined while the program is stopped in a slice. `stop` is how the slice ends, if its last instruction has run. */
  suspended: { stop: CpuStop | undefined; finish(turn: Turn): void } | undefined;
  private readonly onStop: (reasons: string[]) => void;
  /** The file code of each request that has been noted. */
  private readonly noted = new WeakMap<IoEntry, string | undefined>();
  private madeListing: Listing | undefined;
  private stepping: Stepping | undefined;
  /** True if the instruction at IC has been stopped at, so that it does not stop the program again. */
  private isPassing = false;

  constructor(process: Process, code: MachineCode, onStop: (reasons: string[]) => void) {
    this.process = process;
    this.job = process.program.job as BatchJob;
    this.id = `${this.job.deck.id}.${this.job.report.index}.${this.job.activity}`;
    this.object = this.job.object as ObjectProgram;
    this.code = code;
    this.onStop = onStop;
    code.runSlice = () => this.runSlice();
  }

  get cpu(): Cpu {
    return this.code.cpu;
  }

  get listing(): Listing {
    this.madeListing ??= listingOf(this.object);
    return this.madeListing;
  }

  /** Has the program stop after `count` more instructions. */
  step(count: number, isOver: boolean, reason?: string): void {
    this.stepping = { left: count, isOver, isInCall: this.process.program.isInCall, reason };
  }

  cancelStep(): void {
    this.stepping = undefined;
  }

  /** Goes on with the slice in which the program is stopped, if it is. */
  resume(): void {
    const { suspended } = this;
    if (!suspended) return;
    this.suspended = undefined;
    // An MME that was stopped at is yet to be served, and that is the first step.
    if (suspended.stop?.kind === 'mme' && this.stepping) this.stepping.left--;
    const stop = suspended.stop ?? (this.process.isEnding ? { kind: 'timer' } : undefined);
    const turn = stop ? this.code.turnOf(stop) : this.runSlice();
    if (typeof turn === 'function') turn(suspended.finish);
    else suspended.finish(turn);
  }

  /** Ends the slice in which the program is stopped, and runs no instruction. An MME at IC is raised again later. */
  giveUpSlice(): void {
    const { suspended } = this;
    if (!suspended) return;
    if (suspended.stop?.kind !== 'fault') suspended.stop = { kind: 'timer' };
    this.isPassing = false;
    this.resume();
  }

  detach(): void {
    this.code.runSlice = undefined;
    this.breakpoints = [];
    this.cancelStep();
  }

  /** Returns a line for each watched word that has changed since the last call. `cause` says what changed it. */
  changes(cause: (address: number) => string): string[] {
    const lines: string[] = [];
    // While the program is swapped out, its core is another's.
    if (this.process.program.isSwapped) return lines;
    for (const it of this.breakpoints) {
      if (it.kind !== 'watch') continue;
      const value = this.cpu.memory.get(it.address);
      if (value === it.value) continue;
      lines.push(
        `watch ${it.number}: ${it.name} changed from ${octal(it.value)} to ${octal(value)}`,
        cause(it.address),
      );
      it.value = value;
    }
    return lines;
  }

  /** Keeps the program's new requests, which IOS forgets when they end. */
  noteRequests(): void {
    const { entries, pat } = this.process.program;
    for (const entry of entries) {
      if (entry?.sequence === undefined || this.noted.has(entry)) continue;
      const code = [...pat].find(([, it]) => it === entry.pat)?.[0];
      this.noted.set(entry, code === undefined ? undefined : twoCharacters(code));
      this.requests.delete(entry.sequence);
      this.requests.set(entry.sequence, entry);
    }
  }

  /**
   * Returns the file code of the select sequence at this address, if the sequence lies in the program. A request that
   * has been made keeps its code, whatever the program has stored since.
   */
  fileCodeOf(sequence: number, request?: IoEntry): string | undefined {
    const noted = request && this.noted.get(request);
    if (noted) return noted;
    const { memory } = this.cpu;
    const pointer = sequence + 1 < memory.length ? memory.upper(sequence + 1) : memory.length;
    return pointer < memory.length ? twoCharacters(memory.get(pointer)) : undefined;
  }

  private runSlice(): Turn | SuspendedTurn {
    const { cpu, history } = this;
    for (let steps = 0; ; steps++) {
      const { isPassing } = this;
      this.isPassing = false;
      const isFree = !this.stepping && this.breakpoints.length === 0;
      if (isFree && steps >= STEPS_BEFORE_COPY) {
        history.addRestOfSlice(cpu);
        return this.code.turnOf(cpu.finishSlice());
      }
      const before = isFree || isPassing ? [] : this.reasonsBefore();
      if (before.length > 0) {
        this.isPassing = true;
        return this.suspend(before, undefined);
      }
      const { step, stop } = takeStep(cpu);
      history.add(step);
      // A step from an MME goes past it, even if it has a breakpoint.
      const after = isFree ? [] : this.reasonsAfter(step, isPassing && this.stepping ? undefined : stop);
      if (after.length > 0) {
        this.isPassing = !stop;
        return this.suspend(after, stop);
      }
      if (stop) return this.code.turnOf(stop);
    }
  }

  private suspend(reasons: string[], stop: CpuStop | undefined): SuspendedTurn {
    return (finish) => {
      this.suspended = { stop, finish };
      this.onStop(reasons.filter(Boolean));
    };
  }

  private reasonsBefore(): string[] {
    const { memory, ic, registers } = this.cpu;
    const addresses = ic < memory.length ? addressesRun(memory.get(ic), registers) : [];
    const hits = this.breakpoints.filter((it) => it.kind === 'address' && addresses.includes(it.address));
    const reasons = hits.map(({ number, name }) => `breakpoint ${number}: ${name}`);
    const { stepping } = this;
    if (!stepping || this.isSteppedOver(stepping)) return reasons;
    const { returns } = stepping;
    if (returns && (ic < returns.first || ic > returns.last)) return reasons;
    stepping.returns = undefined;
    return stepping.left > 0 ? reasons : [stepping.reason ?? '', ...reasons];
  }

  private isSteppedOver(stepping: Stepping): boolean {
    stepping.isInCall &&= this.process.program.isInCall;
    return stepping.isOver && this.process.program.isInCall && !stepping.isInCall;
  }

  private reasonsAfter(step: Step, stop: CpuStop | undefined): string[] {
    const { stepping } = this;
    const returns = stepping?.returns;
    if (returns) {
      // A subroutine that starts in the range is not the way back.
      if (step.after.ic > returns.first && returnsOf(step)) returns.last = Math.min(returns.last, step.after.ic - 1);
    } else if (stepping && !this.isSteppedOver(stepping)) {
      stepping.left--;
      if (stepping.isOver) stepping.returns = returnsOf(step);
    }
    const changes = this.changes(() => `stored by ${sourceLine(this.object, this.cpu.memory, step.before.ic)}`);
    if (stop?.kind !== 'mme') return changes;
    const fileCode = stop.number === Mme.GEINOS ? this.fileCodeOf(this.cpu.ic + 1) : undefined;
    const hits = this.breakpoints.filter((it) =>
      it.kind === 'mme' ? (it.mme ?? stop.number) === stop.number : it.kind === 'io' && it.fileCode === fileCode,
    );
    const what = `MME ${MME_NAMES[stop.number] ?? stop.number}${fileCode ? ` on file ${fileCode}` : ''}`;
    return [...changes, ...hits.map(({ number }) => `breakpoint ${number}: ${what}`)];
  }
}

/** Returns where a subroutine call will come back, or undefined for another instruction. */
function returnsOf({ word, before, after }: Step): Stepping['returns'] {
  const first = before.ic + 1;
  if (!/^(TSX|XE)/.test(mnemonicOf(word)) || after.ic === first || !after.x.includes(first)) return undefined;
  const last = first + LONGEST_RETURN_WORDS;
  return { first, last: after.ic > first ? Math.min(last, after.ic - 1) : last };
}
