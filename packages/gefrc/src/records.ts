// Files as the system's programs see them: a stream of GEFRC records, whatever the medium. Most files have two buffers,
// and the device works on one while the program works on the other.

import { type DeviceType, describeStatus } from '@gecos/devices';
import { type FileDescription, Mme, readFileAddress } from '@gecos/executive';
import { isReady, twoCharacterWord, type Word, type Words } from '@gecos/ge600';
import { type MassFile, makePat, type Program } from '@gecos/ios';
import type { GeneratorSlave, SlaveRoutine } from './generator-slave.ts';

/** Records in the program's memory. They stay there until the next batch is asked for. */
export interface RecordBatch {
  controls: Word[];
  addresses: number[];
}

export interface RecordInput {
  /** Nothing at the end of the file. The records before a problem are given first, and the next call throws. */
  next(): SlaveRoutine<RecordBatch | undefined>;
}

export interface RecordOutput {
  /**
   * Takes the record that `control` describes. False if there is no room for it until after a flush. It throws a
   * FileProblem if there never will be.
   */
  add(control: Word, source: Words, at: number): boolean;
  flush(): SlaveRoutine;
  /** Writes the rest, and waits for it. */
  close(): SlaveRoutine;
}

/** A file cannot be read or written any further. */
export class FileError extends Error {
  override readonly name = 'FileProblem';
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

/** Copies the records that `isWanted` picks, and gives their number. */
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

/** For system programs only: gives the program a disc or drum file under a code, in place of any other. */
export function assignFile(program: Program, fileCode: string, file: MassFile): void {
  program.pat.set(twoCharacterWord(fileCode), makePat(file.sct, file));
}

export function fileOf(program: Program, fileCode: string): MassFile | undefined {
  return program.pat.get(twoCharacterWord(fileCode))?.file;
}
