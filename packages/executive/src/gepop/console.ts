// GEPOP's use of the typewriters. Messages are kept until their typewriter is free, so nobody waits for one to be typed.

import { TypewriterOp, TypewriterStatus } from '@gecos/devices';
import {
  Bcd,
  bcdText,
  commandWord,
  escapedBcd,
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
  MessageCode,
  masterIo,
  messageWord,
  NOT_GESPECED,
  type Override,
  typeMessage,
  typewriterOfMessage,
} from '@gecos/ios';
import { callback, Mutex, Signal, spawn, type Task } from '@gecos/task';
import type { Platform } from '../machine/platform.ts';
import type { RemarkLog } from '../machine/remarks.ts';
import type { CoreMemory } from '../resources/memory.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import { TYPED_LINE_WORDS, typedCharacters } from './typed-line.ts';

/** A longer message is cut. */
const MAX_MESSAGE_CHARACTERS = 200;
/** Each character may take three, if it has to be escaped. */
const TEXT_WORDS = MAX_MESSAGE_CHARACTERS / 2 + 1;

/** GEIN starts no job while a typewriter is this many messages behind. Past the second figure, they are dropped. */
const BACKLOG_FOR_GEIN = 32;
const MAX_BACKLOG = 4096;

/** Places in a typewriter's area of the hard core. */
const Area = { sequence: 0, writeList: 3, readList: 5, carriage: 6, line: 8, text: 8 + TYPED_LINE_WORDS } as const;

interface Typewriter {
  sct: DeviceSct;
  /** The code of GEPOP's own messages on it. */
  ownCode: number;
  area: number;
  /** The area serves one message at a time. */
  mutex: Mutex;
  backlog: number;
  /** The question that is being typed has its answer ready, so it waits for nobody. */
  isAnswered: boolean;
}

interface OperatorConsoleDependencies {
  ios: Ios;
  platform: Platform;
  remarks: RemarkLog;
  memory: CoreMemory;
  peripherals: Peripherals;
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
      mutex: new Mutex(),
      backlog: 0,
      isAnswered: false,
    }));
  }

  /** Obeys every line that the operator types, and answers on the same typewriter. */
  listen(obey: (line: string, reply: (text: string) => void) => void): void {
    for (const typewriter of this.typewriters) spawn(this.serveRequests(typewriter, obey));
  }

  tell(code: number, text: string): void {
    const typewriter = this.typewriterFor(code);
    if (typewriter.backlog >= MAX_BACKLOG) return;
    typewriter.backlog++;
    // Later, because a message may be asked for from inside IOS.
    this.deps.platform.after(0, () =>
      spawn(typewriter.mutex.runExclusive(this.type(typewriter, code, text)), () => {
        typewriter.backlog--;
        this.changed.notify();
      }),
    );
  }

  /** Types a question and reads a line, if the question is still open when its turn comes. Nothing if no line came. */
  ask(code: number, text: string, isAnswered: boolean, isOpen: () => boolean): Task<string | undefined> {
    const typewriter = this.typewriterFor(code);
    const typing = this.type(typewriter, code, text, isAnswered ? 'none' : 'alerts');
    return typewriter.mutex.runExclusive(this.readReply(typewriter, isAnswered, isOpen, typing));
  }

  waitForBacklog(): Task {
    return this.changed.until(() => this.typewriters.every(({ backlog }) => backlog < BACKLOG_FOR_GEIN));
  }

  /** Waits until all is typed, except where a read waits for a person. The read of a command has its line already. */
  drain(): Task {
    const readsForProgram = ({ program, command }: IoEntry): boolean =>
      program !== this.deps.ios.gepop && commandWord.opcode.get(command) === TypewriterOp.read;
    const isRead = ({ sct: { holder }, isAnswered }: Typewriter): boolean =>
      !!holder && (readsForProgram(holder) || (!isAnswered && holder.secondCommand !== 0));
    return this.changed.until(() =>
      this.typewriters.every((typewriter) => typewriter.backlog === 0 || isRead(typewriter)),
    );
  }

  /** For `drain`, after an interrupt: a program's read may have taken a typewriter. */
  recheckDrain(): void {
    this.changed.notify();
  }

  /** A message leaves its line open, so the last one is ended here. */
  *finish(): Task {
    for (const { ownCode } of this.typewriters) this.tell(ownCode, '');
    yield* this.drain();
  }

  private typewriterFor(code: number): Typewriter {
    const sct = typewriterOfMessage(this.deps.ios, code);
    return this.typewriters.find((typewriter) => typewriter.sct === sct) as Typewriter;
  }

  /** Not every special interrupt is the request button, so the typewriter is asked whether it has a line. */
  private *serveRequests(typewriter: Typewriter, obey: Parameters<OperatorConsole['listen']>[0]): Task {
    const { ios, remarks } = this.deps;
    const { sct } = typewriter;
    for (let afterSpecial = 0; ; ) {
      const command = noDataCommand(StatusOp.request);
      let { status1 } = yield* masterIo(ios, sct, { command, afterSpecial });
      // A typewriter that has lost its record refuses one connect, and the line that waits would raise no second special.
      if (remarks.of(sct.unit.name).damaged) ({ status1 } = yield* masterIo(ios, sct, { command }));
      const isRequested = hasStatus(status1, TypewriterStatus.requested);
      afterSpecial = isReady(status1) ? sct.unit.specialsAtStatus : sct.unit.specials;
      const line = isRequested ? yield* typewriter.mutex.runExclusive(this.readRequest(typewriter)) : undefined;
      if (line === undefined) continue;
      afterSpecial = NOT_GESPECED;
      if (line) obey(line, (text) => this.tell(typewriter.ownCode, text));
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
    const line = this.lineOf(typewriter, yield* typing);
    typewriter.isAnswered = false;
    // What has the typewriter next may be a read, which a stop does not wait for.
    this.deps.platform.after(0, () => this.changed.notify());
    return line;
  }

  private *readRequest(typewriter: Typewriter): Task<string | undefined> {
    const { ios, peripherals } = this.deps;
    if (!peripherals.isInService(typewriter.sct)) return undefined;
    // The read is linked right behind its prompt, so that no program's line can come between them.
    spawn(this.type(typewriter, typewriter.ownCode, '> '));
    const dcw = iotd(typewriter.area + Area.line, TYPED_LINE_WORDS);
    const entry = yield* masterIo(ios, typewriter.sct, { command: recordCommand(TypewriterOp.read), dcw });
    return this.lineOf(typewriter, entry);
  }

  /** A message that a typewriter refuses for the loss of its record is typed again. */
  private *type(typewriter: Typewriter, code: number, text: string, override?: Override): Task<IoEntry | undefined> {
    const entry = yield* this.typeOnce(typewriter, code, text, override);
    const isRefused = entry && !isReady(entry.status1) && this.deps.remarks.of(typewriter.sct.unit.name).damaged;
    return isRefused ? yield* this.typeOnce(typewriter, code, text, override) : entry;
  }

  /** Through ITYM. With `override`, a read follows, and the message goes before any that programs have queued. */
  private *typeOnce(
    { sct, area }: Typewriter,
    code: number,
    text: string,
    override?: Override,
  ): Task<IoEntry | undefined> {
    const { ios, peripherals } = this.deps;
    if (!peripherals.isInService(sct)) return undefined;
    const entry = yield* gepopEntry(ios);
    const words = packCodes([...escapedBcd(text.slice(0, MAX_MESSAGE_CHARACTERS)), Bcd.ignore], Bcd.ignore);
    const pointer = (place: number): number => area + place - ios.gepop.lal;
    ios.core.copy(area + Area.text, words, 0, words.length);
    ios.core.setAll(area + Area.sequence, [
      messageWord.pack({ master: 1, first: override ? 1 : 0, code }),
      halves(pointer(Area.writeList), override ? pointer(Area.readList) : 0),
      0,
      iotp(area + Area.carriage, CARRIAGE_WORDS),
      iotd(area + Area.text, words.length),
      iotd(area + Area.line, TYPED_LINE_WORDS),
    ]);
    entry.override = override ?? 'none';
    return yield* callback<IoEntry>((done) => typeMessage(ios, entry, area + Area.sequence, done));
  }

  private lineOf({ area }: Typewriter, entry: IoEntry | undefined): string | undefined {
    if (!entry || !isReady(entry.status1) || !statusWord2.read.get(entry.status2)) return undefined;
    return bcdText(this.deps.ios.core, area + Area.line, typedCharacters(entry.status2, area + Area.line)).trim();
  }
}
