// GEPOP's console I/O on the typewriters. Messages are queued until their typewriter is free, so the sender never
// waits. Those for a typewriter that is out of service are held until it is back.

import { TypewriterOp, TypewriterStatus } from '@gecos/devices';
import {
  Bcd,
  bcdText,
  commandWord,
  counted,
  escapedBcd,
  HALF_SPAN,
  halves,
  hasStatus,
  iotd,
  iotp,
  isReady,
  noDataCommand,
  packCodes,
  recordCommand,
  StatusOp,
  statusWord2,
} from '@gecos/ge600';
import {
  CARRIAGE_WORDS,
  type DeviceSct,
  gepopEntry,
  type IoEntry,
  type Ios,
  limitsOf,
  MessageCode,
  masterIo,
  messageWord,
  NOT_GESPECED,
  type Override,
  typeMessage,
  typewriterOfMessage,
} from '@gecos/ios';
import { callback, Mutex, Signal, spawn, type Task } from '@gecos/task';
import type { RemarkLog } from '../machine/device-remarks.ts';
import type { Attendance, Platform } from '../machine/platform.ts';
import type { CoreMemory } from '../resources/memory.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import { readsLine } from './program-question.ts';
import { TYPED_LINE_WORDS, typedCharacters } from './typed-line.ts';

/** A console message is truncated to this length. */
const MAX_MESSAGE_CHARACTERS = 200;
/** The size of the text buffer. A character that has to be escaped takes three character positions. */
const TEXT_WORDS = MAX_MESSAGE_CHARACTERS / 2 + 1;

/** GEIN starts no job while a typewriter has this many messages queued. */
const BACKLOG_FOR_GEIN = 32;
/** Further messages are only counted. */
const MAX_BACKLOG = 4096;
/** Older messages of an outage are only counted. GEIN waits while these are typed, which takes a typewriter minutes. */
const MAX_HELD = 256;

/** Offsets in a typewriter's work area. */
const Area = { sequence: 0, writeList: 3, readList: 5, carriage: 6, line: 8, text: 8 + TYPED_LINE_WORDS } as const;

/** The messages of the modules that run in a slave service area: allocation, termination and .MACTS. */
const SERVICE_AREA_CODES: readonly number[] = [
  MessageCode.mount,
  MessageCode.startAndFinish,
  MessageCode.abort,
  MessageCode.allocationRetrieve,
  MessageCode.jobDelayed,
  MessageCode.comment,
];

const isGepopsOwn = (code: number): boolean => code >= MessageCode.gepopTy1 && code <= MessageCode.gepopTy4;

export interface UntypedMessages {
  /** The messages that wait for the typewriter to come back into service. */
  held: [code: number, text: string][];
  /** How many messages were dropped or given up, since the operator was last told of that. */
  missed: number;
}

interface Typewriter extends UntypedMessages {
  sct: DeviceSct;
  /** The message code that routes GEPOP's own messages to this typewriter. */
  ownCode: number;
  /** The absolute addresses of its work areas, in GEPOP's slave area and in GEPOP's service area. */
  area: number;
  serviceArea: number;
  /** Lets one message at a time use the work areas. */
  mutex: Mutex;
  backlog: number;
  /** True while typing a question that the automatic operator has already answered, so that its read will not block. */
  isAnswered: boolean;
  /** Defined while a question for a person is being typed or read. Returns false once its read is of no more use. */
  wantsReply?: () => boolean;
}

interface OperatorConsoleDependencies {
  ios: Ios;
  platform: Platform;
  remarks: RemarkLog;
  memory: CoreMemory;
  peripherals: Peripherals;
  attendance: Attendance;
}

export class OperatorConsole {
  private readonly deps: OperatorConsoleDependencies;
  private readonly typewriters: Typewriter[];
  private readonly changed = new Signal();

  constructor(deps: OperatorConsoleDependencies) {
    this.deps = deps;
    this.typewriters = this.deps.ios.typewriters.map((sct, index) => ({
      sct,
      ownCode: MessageCode.gepopTy1 + index,
      area: this.deps.memory.reserveHardCore(Area.text + TEXT_WORDS),
      serviceArea: this.deps.memory.reserveServiceArea(Area.text + TEXT_WORDS),
      mutex: new Mutex(),
      backlog: 0,
      held: [],
      missed: 0,
      isAnswered: false,
    }));
  }

  get isIdle(): boolean {
    return this.typewriters.every(({ backlog }) => backlog === 0);
  }

  /** Passes each line that the operator types to `runCommand`, with the message code of the same typewriter. */
  listen(runCommand: (line: string, replyCode: number) => void): void {
    for (const typewriter of this.typewriters) spawn(this.serveRequests(typewriter, runCommand));
  }

  tell(code: number, text: string): void {
    const typewriter = this.typewriterFor(code);
    if (typewriter.backlog >= MAX_BACKLOG) return void typewriter.missed++;
    typewriter.backlog++;
    // Defer the typing, because `tell` may be called from inside an IOS routine.
    this.deps.platform.after(0, () =>
      spawn(typewriter.mutex.runExclusive(this.typeOrHold(typewriter, code, text)), () => this.changed.notify()),
    );
  }

  /** Queues the held messages of the typewriters that are back in service. */
  typeHeld(): void {
    for (const { sct, held } of this.typewriters) {
      if (this.deps.peripherals.isInService(sct)) for (const [code, text] of held.splice(0)) this.tell(code, text);
    }
  }

  save(): UntypedMessages[] {
    return this.typewriters.map(({ held, missed }) => ({ held: [...held], missed }));
  }

  restore(saved: UntypedMessages[]): void {
    for (const [index, { held, missed }] of saved.entries())
      Object.assign(this.typewriters[index], { held: [...held], missed });
  }

  /**
   * Types a question and returns the reply, or undefined if there is none. Skips a question that closed while it was
   * queued.
   */
  ask(code: number, text: string, isAnswered: boolean, isOpen: () => boolean): Task<string | undefined> {
    const typewriter = this.typewriterFor(code);
    const typing = this.type(typewriter, code, text, isAnswered ? 'none' : 'alerts');
    return typewriter.mutex.runExclusive(this.readReply(typewriter, isAnswered, isOpen, typing));
  }

  /** Ends the reads that wait for a line which nobody wants: those of aborted programs, and of closed questions. */
  endUnwantedReads(): void {
    const { ios, platform, attendance } = this.deps;
    if (!attendance.attended) return;
    for (const { sct, wantsReply } of this.typewriters) {
      const { holder } = sct;
      if (!holder || !readsLine(holder)) continue;
      const isUnwanted = holder.program === ios.gepop ? wantsReply?.() === false : holder.program.stopped;
      if (isUnwanted) platform.endRead(sct.unit.name);
    }
  }

  /** Logs a command that was not typed. As a typed one does, it ends the read of a question, which stays open. */
  logCommand(line: string): void {
    const typewriter = this.typewriterFor(MessageCode.gepopTy1);
    this.tell(MessageCode.gepopTy1, `> ${line}`);
    typewriter.wantsReply &&= () => false;
    this.endUnwantedReads();
  }

  waitForBacklog(): Task {
    return this.changed.until(() => this.typewriters.every(({ backlog }) => backlog < BACKLOG_FOR_GEIN));
  }

  /**
   * Waits until every message is typed, except on a typewriter that is blocked on a read that waits for a person. The
   * read of an operator's command does not block, since its line has already been typed.
   */
  drain(): Task {
    const readsForProgram = ({ program, command }: IoEntry): boolean =>
      program !== this.deps.ios.gepop && commandWord.opcode.get(command) === TypewriterOp.read;
    const isRead = ({ sct: { holder }, isAnswered }: Typewriter): boolean =>
      !!holder && (readsForProgram(holder) || (!isAnswered && holder.secondCommand !== 0));
    return this.changed.until(() =>
      this.typewriters.every((typewriter) => typewriter.backlog === 0 || isRead(typewriter)),
    );
  }

  /** Makes `drain` test its condition again. After an interrupt, a program's read may have taken over a typewriter. */
  recheckDrain(): void {
    this.changed.notify();
  }

  /**
   * Ends the last line on each typewriter. A message starts with its carriage return, so it leaves its line unfinished.
   */
  *finish(): Task {
    for (const { ownCode } of this.typewriters) this.tell(ownCode, '');
    yield* this.drain();
  }

  /** Tells the user, at a stop, of the messages that will now never be typed. */
  reportUntyped(): void {
    for (const { sct, held, missed } of this.typewriters) {
      const count = held.length + missed;
      if (count > 0) this.deps.platform.notify(`${sct.unit.name} could not type ${counted(count, 'console message')}`);
    }
  }

  private typewriterFor(code: number): Typewriter {
    const sct = typewriterOfMessage(this.deps.ios, code);
    return this.typewriters.find((typewriter) => typewriter.sct === sct) as Typewriter;
  }

  /**
   * Reads the operator's commands. A special interrupt need not mean the request button, so the status is checked
   * first.
   */
  private *serveRequests(typewriter: Typewriter, runCommand: Parameters<OperatorConsole['listen']>[0]): Task {
    const { ios, remarks } = this.deps;
    const { sct } = typewriter;
    for (let afterSpecial = 0; ; ) {
      const command = noDataCommand(StatusOp.request);
      let { status1 } = yield* masterIo(ios, sct, { command, afterSpecial });
      // A typewriter whose saved state was lost refuses one connect. Ask again, as the waiting line raises no second
      // special.
      if (remarks.of(sct.unit.name).damaged) ({ status1 } = yield* masterIo(ios, sct, { command }));
      const isRequested = hasStatus(status1, TypewriterStatus.requested);
      afterSpecial = isReady(status1) ? sct.unit.specialsAtStatus : sct.unit.specials;
      const line = isRequested ? yield* typewriter.mutex.runExclusive(this.readRequest(typewriter)) : undefined;
      if (line === undefined) continue;
      afterSpecial = NOT_GESPECED;
      if (line) runCommand(line, typewriter.ownCode);
    }
  }

  private *readReply(
    typewriter: Typewriter,
    isAnswered: boolean,
    isOpen: () => boolean,
    typing: Task<IoEntry | undefined>,
  ): Task<string | undefined> {
    if (!isOpen()) return undefined;
    typewriter.isAnswered = isAnswered;
    typewriter.wantsReply = isAnswered ? undefined : isOpen;
    const entry = yield* typing;
    if (!entry) typewriter.missed++;
    const line = this.lineOf(typewriter, entry);
    typewriter.wantsReply = undefined;
    typewriter.isAnswered = false;
    // Wake `drain`: the typewriter's next request may be a read, which a stop does not wait for.
    this.deps.platform.after(0, () => this.changed.notify());
    return line;
  }

  private *readRequest(typewriter: Typewriter): Task<string | undefined> {
    const { ios, peripherals } = this.deps;
    if (!peripherals.isInService(typewriter.sct)) return undefined;
    // The read is queued directly behind its prompt, so that no program's output can come between them.
    spawn(this.type(typewriter, typewriter.ownCode, '> '));
    const dcw = iotd(typewriter.area + Area.line, TYPED_LINE_WORDS);
    const entry = yield* masterIo(ios, typewriter.sct, { command: recordCommand(TypewriterOp.read), dcw });
    return this.lineOf(typewriter, entry);
  }

  /**
   * A message that GEPR gives up is counted, and not held, since it may have been typed. The count is typed before the
   * last message of the queue.
   */
  private *typeOrHold(typewriter: Typewriter, code: number, text: string): Task {
    const { sct, ownCode, held, missed } = typewriter;
    if (missed > 0 && typewriter.backlog === 1) {
      const count = `${sct.unit.name} HAS MISSED ${counted(missed, 'message').toUpperCase()}`;
      const entry = yield* this.type(typewriter, ownCode, count);
      if (entry && isReady(entry.status1)) typewriter.missed -= missed;
    }
    const entry = yield* this.type(typewriter, code, text);
    typewriter.backlog--;
    if (text === '') return;
    if (!entry) held.push([code, text.slice(0, MAX_MESSAGE_CHARACTERS)]);
    else if (!isReady(entry.status1)) typewriter.missed++;
    if (held.length > MAX_HELD) {
      held.shift();
      typewriter.missed++;
    }
  }

  /** Types a message, and retries once if the typewriter refuses it because its saved state was lost. */
  private *type(typewriter: Typewriter, code: number, text: string, override?: Override): Task<IoEntry | undefined> {
    const entry = yield* this.typeOnce(typewriter, code, text, override);
    const isRefused = entry && !isReady(entry.status1) && this.deps.remarks.of(typewriter.sct.unit.name).damaged;
    return isRefused ? yield* this.typeOnce(typewriter, code, text, override) : entry;
  }

  /**
   * Types a message through ITYM, or returns undefined if the typewriter is out of service. With `override`, a read
   * follows, and the message goes ahead of programs' requests. A question, or a message of GEPR or of a system program,
   * has master limits. The rest have GEPOP's own.
   */
  private *typeOnce(
    typewriter: Typewriter,
    code: number,
    text: string,
    override?: Override,
  ): Task<IoEntry | undefined> {
    const { ios, peripherals } = this.deps;
    if (!peripherals.isInService(typewriter.sct)) return undefined;
    const entry = yield* gepopEntry(ios);
    const isService = !override && SERVICE_AREA_CODES.includes(code);
    const isSlave = !override && isGepopsOwn(code);
    const area = isService ? typewriter.serviceArea : typewriter.area;
    const data = area - (isService || isSlave ? limitsOf(ios.gepop, isService ? 'service' : 'slave').lower : 0);
    const words = packCodes([...escapedBcd(text.slice(0, MAX_MESSAGE_CHARACTERS)), Bcd.ignore], Bcd.ignore);
    const pointer = (place: number): number => (area + place - ios.gepop.lal + HALF_SPAN) % HALF_SPAN;
    ios.core.copy(area + Area.text, words, 0, words.length);
    ios.core.setAll(area + Area.sequence, [
      messageWord.pack({ master: isService || isSlave ? 0 : 1, first: override ? 1 : 0, code }),
      halves(pointer(Area.writeList), override ? pointer(Area.readList) : 0),
      0,
      iotp(data + Area.carriage, CARRIAGE_WORDS),
      iotd(data + Area.text, words.length),
      iotd(data + Area.line, TYPED_LINE_WORDS),
    ]);
    entry.override = override ?? 'none';
    return yield* callback<IoEntry>((done) => typeMessage(ios, entry, area + Area.sequence, done));
  }

  private lineOf({ area }: Typewriter, entry: IoEntry | undefined): string | undefined {
    if (!entry || !isReady(entry.status1) || !statusWord2.read.get(entry.status2)) return undefined;
    return bcdText(this.deps.ios.core, area + Area.line, typedCharacters(entry.status2, area + Area.line)).trim();
  }
}
