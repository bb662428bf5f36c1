// The tape transport: it reads, writes, spaces and rewinds a reel that the handler has already checked.
//
// Error recovery in IOS depends on one rule: a lateral-parity status means that exactly one record beyond the completed
// ones has passed the head. One backspace then positions the tape for the retry.

import { TapeReady, TapeStatus } from '@gecos/devices';
import { Major, type Status, Words } from '@gecos/ge600';
import type { FoundOnTape, TapeItem } from '@gecos/media';
import { type CallContext, type Outcome, refuse } from '@gecos/peripheral';
import type { Order } from '@gecos/protocol';
import {
  ERASE_FRAMES,
  gapFrames,
  MARK_FRAMES,
  motionMicros,
  rewindMicros,
  TRAILER_FRAMES,
} from './lengths-and-speeds.ts';
import type { ReelFile } from './reel-file.ts';
import type { MountedReel } from './state.ts';

type Direction = 'forward' | 'backward';

export class Transport {
  private readonly file: ReelFile;
  private readonly tape: MountedReel;
  private readonly gap: number;
  private readonly travelAtStart: number;

  /** A Transport is created for one order, and computes the order's duration from how far the tape moves. */
  constructor(file: ReelFile, tape: MountedReel) {
    this.file = file;
    this.tape = tape;
    this.gap = gapFrames(tape.sevenTrack);
    this.travelAtStart = tape.travel;
  }

  status(): Outcome {
    return this.end(this.ready);
  }

  /** If `bad` is given, the record at that index is read with a parity error. */
  read({ lengths: rooms }: Order, bad?: number): Outcome {
    const records: Words[] = [];
    let characters = 0;
    const stop = (outcome: Outcome): Outcome =>
      Object.assign(outcome, { lengths: records.map((it) => it.length), data: joined(records), characters });

    for (const [index, room] of rooms.entries()) {
      const residue = rooms.length - index;
      const found = this.pass('forward');
      if (found.type !== 'record') return stop(this.stopAt(found, residue));
      const record = this.file.reel.read(found, room);
      records.push(record.data);
      characters = record.characters;
      if (found.error || index === bad) return stop(this.end(TapeStatus.lateralParity, residue));
    }
    return stop(this.end(this.ready));
  }

  /** If `bad` is given, the record at that index is written with a parity error. */
  write({ lengths, data }: Order, bad?: number): Outcome {
    let at = 0;
    const records = lengths.map((length, index) => {
      at += length;
      return { data: data.view(at - length, length), error: index === bad };
    });
    return this.writeItems(records);
  }

  writeMarks(count: number): Outcome {
    return this.writeItems(new Array<TapeItem>(count).fill('mark'));
  }

  /**
   * An erase does not report the end-of-tape marker, since that would interrupt error recovery. The next write reports
   * it.
   */
  erase(count: number): Outcome {
    if (this.isOutOfTape) return refuse(TapeStatus.blankTapeOnWrite);
    this.file.write([]);
    this.tape.travel += count * ERASE_FRAMES;
    return this.end(this.ready);
  }

  space(direction: Direction, by: 'record' | 'file', count: number): Outcome {
    if (direction === 'backward' && this.isAtLoadPoint) return refuse(TapeStatus.atLoadPoint);
    for (let residue = count; residue > 0; ) {
      const found = this.pass(direction);
      if (found.type === 'record') {
        if (by === 'record') residue--;
      } else if (found.type === 'mark' && by === 'file') residue--;
      else if (found.type === 'end' && direction === 'backward') return this.end(this.ready, residue);
      else return this.stopAt(found, residue);
    }
    return this.end(by === 'file' ? this.markStatus : this.ready);
  }

  /** The status shows the load point only if the tape was there already, and then no special interrupt follows. */
  rewind(call: CallContext): Outcome {
    const { tape } = this;
    const outcome = this.status();
    if (!this.isAtLoadPoint) {
      tape.rewoundAt = call.at + rewindMicros(tape.travel);
      tape.position = 0;
      tape.travel = 0;
      call.raiseSpecial(tape.rewoundAt);
    }
    return outcome;
  }

  private writeItems(items: readonly TapeItem[]): Outcome {
    const { file, tape } = this;
    if (this.isOutOfTape) return refuse(TapeStatus.blankTapeOnWrite);
    const written: TapeItem[] = [];
    let alert: Status | undefined;
    for (const item of items) {
      written.push(item);
      tape.travel += this.gap + (item === 'mark' ? MARK_FRAMES : file.reel.frames(item.data.length));
      if (item !== 'mark' && item.error) alert = TapeStatus.lateralParity;
      else if (tape.travel > tape.marker) alert = TapeStatus.endOfTape;
      if (alert) break;
    }
    file.write(written);

    const completed = written.length - (alert === TapeStatus.lateralParity ? 1 : 0);
    const outcome = this.end(alert ?? this.ready, items.length - completed);
    outcome.lengths = written.filter((item) => item !== 'mark').map((item) => item.data.length);
    return outcome;
  }

  /** Moves over the next record or mark. At blank tape or damage the tape stays where it is. */
  private pass(direction: Direction): FoundOnTape {
    const { tape } = this;
    const found = this.file.reel[direction](tape.position);
    if (found.type === 'record' || found.type === 'mark') {
      const frames = this.gap + (found.type === 'mark' ? MARK_FRAMES : found.bytes);
      tape.position = found.next;
      tape.travel = direction === 'forward' ? tape.travel + frames : Math.max(0, tape.travel - frames);
    } else if (found.type === 'end' && direction === 'backward') tape.position = 0;
    // Erased tape adds to `travel` but is not in the image, so `travel` is corrected on reaching the start of the
    // image.
    if (direction === 'backward' && tape.position === 0) tape.travel = 0;
    return found;
  }

  private stopAt(found: FoundOnTape, residue: number): Outcome {
    const outcome = this.end(found.type === 'mark' ? this.markStatus : TapeStatus.blankTape, residue);
    const cause = found.type === 'damage' ? found.cause : this.file.blankCause;
    if (cause) outcome.remark = { cause };
    return outcome;
  }

  private end(status: Status, residue = 0): Outcome {
    return { status, residue, micros: motionMicros(Math.abs(this.tape.travel - this.travelAtStart)) };
  }

  private get ready(): Status {
    const { ring, sevenTrack } = this.tape;
    const substatus =
      (ring ? 0 : TapeReady.writeProtected) |
      (this.isAtLoadPoint ? TapeReady.atLoadPoint : 0) |
      (sevenTrack ? 0 : TapeReady.nineTrack);
    return { major: Major.ready, substatus };
  }

  private get markStatus(): Status {
    return this.tape.sevenTrack ? TapeStatus.sevenTrackMark : TapeStatus.nineTrackMark;
  }

  private get isAtLoadPoint(): boolean {
    return this.tape.position === 0 && this.tape.travel === 0;
  }

  private get isOutOfTape(): boolean {
    return this.tape.travel >= this.tape.marker + TRAILER_FRAMES;
  }
}

function joined(records: readonly Words[]): Words {
  if (records.length === 1) return records[0];
  const words = new Words(records.reduce((sum, record) => sum + record.length, 0));
  let at = 0;
  for (const record of records) {
    words.copy(at, record, 0, record.length);
    at += record.length;
  }
  return words;
}
