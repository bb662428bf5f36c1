// Reads and writes a typewriter as a file. It has one buffer, since it is too slow to gain from a second.

import { TypewriterOp } from '@gecos/devices';
import { TYPED_LINE_WORDS, typedCharacters } from '@gecos/executive';
import {
  Bcd,
  BLOCK_WORDS,
  CHARACTERS_PER_WORD,
  dualCommand,
  escaped,
  iotd,
  Media,
  packCodes,
  recordCommand,
  recordControl,
  toBcd,
  type Word,
  type Words,
} from '@gecos/ge600';
import type { GeneratorSlave, SlaveRoutine } from './generator-slave.ts';
import { FileError, type RecordBatch, type RecordInput, type RecordOutput, requireReady } from './records.ts';
import { FileRequest } from './request.ts';
import { textOrOctal } from './text.ts';

/** The size of the write buffer. Each character of the longest record may take three positions when escaped. */
const WRITE_WORDS = 3 * BLOCK_WORDS;

/** Puts a carriage return before the text, as ITYM does for console messages. */
const onNewLine = (codes: readonly number[]): Words => packCodes([Bcd.escape, 1, ...escaped(codes)], Bcd.ignore);

/** Prompts for one line at a time. An empty line ends the file. */
export class TypewriterInput implements RecordInput {
  private readonly memory: Words;
  private readonly fileCode: string;
  private readonly request: FileRequest;
  private readonly promptList: number;
  private readonly lineList: number;

  constructor(slave: GeneratorSlave, fileCode: string, prompt: string) {
    const words = onNewLine(toBcd(prompt));
    this.memory = slave.memory;
    this.fileCode = fileCode;
    this.request = new FileRequest(slave, fileCode);
    this.promptList = slave.reserve(1 + words.length);
    this.lineList = slave.reserve(1 + TYPED_LINE_WORDS);
    slave.memory.setAll(this.promptList, [iotd(this.promptList + 1, words.length), ...words.toArray()]);
    slave.memory.set(this.lineList, iotd(this.lineList + 1, TYPED_LINE_WORDS));
  }

  *next(): SlaveRoutine<RecordBatch | undefined> {
    const { request, promptList, lineList } = this;
    const write = dualCommand(TypewriterOp.write);
    const status1 = yield* request.perform(write, promptList, recordCommand(TypewriterOp.read), lineList);
    requireReady(this.fileCode, 'typewriter', status1);
    const at = lineList + 1;
    const length = typedCharacters(request.status2, at);
    if (length === 0) return undefined;
    const size = Math.ceil(length / CHARACTERS_PER_WORD);
    for (let blank = length; blank < size * CHARACTERS_PER_WORD; blank++) {
      this.memory.setCharacter(at * CHARACTERS_PER_WORD + blank, Bcd.blank);
    }
    return { controls: [recordControl.pack({ size, media: Media.bcd })], addresses: [at] };
  }
}

export class TypewriterOutput implements RecordOutput {
  private readonly memory: Words;
  private readonly fileCode: string;
  private readonly request: FileRequest;
  private readonly list: number;
  private isFull = false;

  constructor(slave: GeneratorSlave, fileCode: string) {
    this.memory = slave.memory;
    this.fileCode = fileCode;
    this.request = new FileRequest(slave, fileCode);
    this.list = slave.reserve(1 + WRITE_WORDS);
  }

  add(control: Word, source: Words, at: number): boolean {
    if (this.isFull) return false;
    const words = onNewLine(textOrOctal(control, source, at));
    if (words.length > WRITE_WORDS) throw new FileError(this.fileCode, 'a record is too long for the typewriter');
    this.memory.setAll(this.list, [iotd(this.list + 1, words.length), ...words.toArray()]);
    this.isFull = true;
    return true;
  }

  *flush(): SlaveRoutine {
    if (!this.isFull) return;
    this.isFull = false;
    requireReady(
      this.fileCode,
      'typewriter',
      yield* this.request.perform(recordCommand(TypewriterOp.write), this.list),
    );
  }

  close(): SlaveRoutine {
    return this.flush();
  }
}
