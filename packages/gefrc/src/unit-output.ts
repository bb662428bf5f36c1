// Writes to the printer and the card punch, with multirecord commands.

import { DEVICES, type DeviceType, PrinterOp, PunchOp } from '@gecos/devices';
import {
  BCD_CARD_WORDS,
  Bcd,
  BINARY_CARD_WORDS,
  CARD_COLUMNS,
  iotd,
  MAX_RECORD_COUNT,
  Media,
  multirecordCommand,
  packCodes,
  recordControl,
  type Word,
  Words,
} from '@gecos/ge600';
import type { GeneratorSlave, SlaveRoutine } from './generator-slave.ts';
import { FileError, type RecordOutput, requireReady } from './records.ts';
import { FileRequest } from './request.ts';
import { bcdCardOf, chunks, textOf, textOrOctal } from './text.ts';

const RECORDS_PER_WRITE = MAX_RECORD_COUNT - 1;
const BUFFER_WORDS = RECORDS_PER_WRITE * BINARY_CARD_WORDS;

abstract class MultirecordOutput implements RecordOutput {
  private readonly memory: Words;
  private readonly fileCode: string;
  private readonly type: DeviceType;
  private readonly request: FileRequest;
  /** The addresses of the two buffers. Each has a list of DCWs, followed by the records. */
  private readonly buffers: number[];
  private opcode = 0;
  private records = 0;
  private words = 0;
  private isWriting = false;

  constructor(slave: GeneratorSlave, fileCode: string, type: DeviceType) {
    this.memory = slave.memory;
    this.fileCode = fileCode;
    this.type = type;
    this.request = new FileRequest(slave, fileCode);
    this.buffers = [0, 1].map(() => slave.reserve(RECORDS_PER_WRITE + BUFFER_WORDS));
  }

  abstract add(control: Word, source: Words, at: number): boolean;

  *flush(): SlaveRoutine {
    const { opcode, records } = this;
    const list = this.buffers[0];
    this.records = 0;
    this.words = 0;
    yield* this.finishIo();
    if (records === 0) return;
    this.buffers.reverse();
    this.isWriting = true;
    yield* this.request.start(multirecordCommand(opcode, records), list);
  }

  *close(): SlaveRoutine {
    yield* this.flush();
    yield* this.finishIo();
  }

  /** Returns false if the buffer is full or holds records of another opcode, since one command has only one opcode. */
  protected append(opcode: number, source: Words, at: number, size: number): boolean {
    if (!this.hasRoom(opcode, 1, size)) return false;
    const list = this.buffers[0];
    const address = list + RECORDS_PER_WRITE + this.words;
    this.memory.copy(address, source, at, size);
    this.memory.set(list + this.records++, iotd(address, size));
    this.words += size;
    this.opcode = opcode;
    return true;
  }

  /** Appends all the records and returns true, or appends none and returns false. */
  protected appendAll(opcode: number, records: readonly Words[]): boolean {
    const words = records.reduce((sum, record) => sum + record.length, 0);
    if (records.length > RECORDS_PER_WRITE || words > BUFFER_WORDS) {
      throw new FileError(this.fileCode, `a record is too long for the ${DEVICES[this.type].unitNoun}`);
    }
    return this.hasRoom(opcode, records.length, words) && records.every((it) => this.append(opcode, it, 0, it.length));
  }

  private hasRoom(opcode: number, records: number, words: number): boolean {
    if (this.records > 0 && opcode !== this.opcode) return false;
    return this.records + records <= RECORDS_PER_WRITE && this.words + words <= BUFFER_WORDS;
  }

  private *finishIo(): SlaveRoutine {
    if (!this.isWriting) return;
    this.isWriting = false;
    requireReady(this.fileCode, this.type, yield* this.request.finish());
  }
}

/** Only print-line records are printed in edit mode, so `!` and `?` in any other record are printed literally. */
export class PrinterOutput extends MultirecordOutput {
  constructor(slave: GeneratorSlave, fileCode: string) {
    super(slave, fileCode, 'printer');
  }

  add(control: Word, source: Words, at: number): boolean {
    const size = recordControl.size.get(control);
    const media = recordControl.media.get(control);
    if (size > 0 && media === Media.bcdCard) return this.append(PrinterOp.print, source, at, size);
    if (size > 0 && media === Media.printLine) return this.append(PrinterOp.printEdited, source, at, size);
    const codes = textOrOctal(control, source, at);
    return this.appendAll(PrinterOp.print, [packCodes(codes.length > 0 ? codes : [Bcd.blank])]);
  }
}

/** A card record is punched unchanged. Longer text takes several cards, and other data goes on binary cards. */
export class PunchOutput extends MultirecordOutput {
  constructor(slave: GeneratorSlave, fileCode: string) {
    super(slave, fileCode, 'card-punch');
  }

  add(control: Word, source: Words, at: number): boolean {
    const size = recordControl.size.get(control);
    const media = recordControl.media.get(control);
    if (media === Media.bcdCard && size === BCD_CARD_WORDS) return this.append(PunchOp.punchDecimal, source, at, size);
    if (media === Media.binaryCard && size === BINARY_CARD_WORDS) {
      return this.append(PunchOp.punchBinary, source, at, size);
    }
    const text = textOf(control, source, at);
    if (text) return this.appendAll(PunchOp.punchDecimal, chunks(text, CARD_COLUMNS).map(bcdCardOf));
    // Put 26 words on each card, since a card holds only part of a 27th.
    const cards = chunks(source.view(at, size).toArray(), BINARY_CARD_WORDS - 1);
    const binary = (words: Word[]): Words => Words.of([...words, ...Array(BINARY_CARD_WORDS - words.length).fill(0)]);
    return this.appendAll(PunchOp.punchBinary, cards.map(binary));
  }
}
