// The interface to files for slave programs: a stream of GEFRC records, on any medium. Most files are double-buffered,
// so the device works on one buffer while the program works on the other.

import { type DeviceType, describeStatus } from '@gecos/devices';
import { type FileDescription, Mme, readFileAddress } from '@gecos/executive';
import { isReady, twoCharacterWord, type Word, type Words } from '@gecos/ge600';
import { type MassFile, makePat, type Program } from '@gecos/ios';
import type { GeneratorSlave, SlaveRoutine } from './generator-slave.ts';

/** Some records in the program's memory. They are valid until the next batch is read. */
export interface RecordBatch {
  controls: Word[];
  addresses: number[];
}

export interface RecordInput {
  /**
   * Returns the next records, or undefined at the end of the file. On an error it returns the good records first, then
   * throws.
   */
  next(): SlaveRoutine<RecordBatch | undefined>;
}

export interface RecordOutput {
  /**
   * Buffers the record that `control` describes. Returns false if the caller must flush first and try again. Throws a
   * FileError if the record can never fit.
   */
  add(control: Word, source: Words, at: number): boolean;
  flush(): SlaveRoutine;
  /** Writes the buffered records, and waits for the write to end. */
  close(): SlaveRoutine;
}

/** Thrown when a file cannot be read or written any further. */
export class FileError extends Error {
  override readonly name = 'FileError';
  readonly fileCode: string;

  constructor(fileCode: string, cause: string) {
    super(cause);
    this.fileCode = fileCode;
  }
}

export function requireReady(fileCode: string, type: DeviceType, status1: Word): void {
  if (!isReady(status1)) throw new FileError(fileCode, describeStatus(type, status1));
}

export function* putRecord(output: RecordOutput, control: Word, source: Words, at = 0): SlaveRoutine {
  while (!output.add(control, source, at)) yield* output.flush();
}

/** Copies the records that `isWanted` accepts, and returns how many it copied. */
export function* copyRecords(
  memory: Words,
  input: RecordInput,
  output: RecordOutput,
  isWanted?: (control: Word) => boolean,
): SlaveRoutine<number> {
  let count = 0;
  for (let batch = yield* input.next(); batch; batch = yield* input.next()) {
    const { controls, addresses } = batch;
    for (let record = 0; record < controls.length; record++) {
      if (isWanted && !isWanted(controls[record])) continue;
      while (!output.add(controls[record], memory, addresses[record])) yield* output.flush();
      count++;
    }
  }
  return count;
}

export function* describeFile(slave: GeneratorSlave, fileCode: string): SlaveRoutine<FileDescription> {
  slave.q = twoCharacterWord(fileCode);
  yield* slave.mme(Mme.GEFADD);
  return readFileAddress(slave.a);
}

/** Puts a disc or drum file in a program's PAT, replacing any file with that code. Only system programs may use it. */
export function assignFile(program: Program, fileCode: string, file: MassFile): void {
  program.pat.set(twoCharacterWord(fileCode), makePat(file.sct, file));
}

export function fileOf(program: Program, fileCode: string): MassFile | undefined {
  return program.pat.get(twoCharacterWord(fileCode))?.file;
}
