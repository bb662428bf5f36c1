// Writes and reads the disc files that hold the decks and listings of remote stations.

import { StorageOp } from '@gecos/devices';
import { controlFor, printLine } from '@gecos/executive';
import {
  BLOCK_WORDS,
  blockControl,
  dualCommand,
  iotd,
  isReady,
  MAX_RECORD_WORDS,
  Media,
  readBlock,
  recordCommand,
  recordControl,
  twoCharacterWord,
  type Word,
  type Words,
} from '@gecos/ge600';
import {
  assignFile,
  decodePrintLine,
  describeFile,
  FileError,
  FileRequest,
  type GeneratorSlave,
  MassOutput,
  type SlaveRoutine,
  textOrOctal,
} from '@gecos/gefrc';
import type { MassFile, Program } from '@gecos/ios';
import type { Stations } from './stations.ts';

export class StationOutput extends MassOutput {
  private readonly stations: Stations;
  private readonly program: Program;

  constructor(stations: Stations, slave: GeneratorSlave, program: Program, fileCode: string) {
    super(slave, fileCode, 1, () => {
      const file = program.pat.get(twoCharacterWord(fileCode))?.file;
      return file !== undefined && stations.grow(file);
    });
    this.stations = stations;
    this.program = program;
  }

  /** Creates and opens a new file. Returns undefined if the discs have no room. */
  *create(): SlaveRoutine<MassFile | undefined> {
    const file = this.stations.createFile();
    if (!file) return undefined;
    assignFile(this.program, this.fileCode, file);
    this.open(yield* describeFile(this.slave, this.fileCode));
    return file;
  }
}

/**
 * Writes a listing. Every record is made a print line that ends with its slew, which is how a DATANET-30 separates
 * lines.
 */
export class ListingOutput extends StationOutput {
  override add(control: Word, source: Words, at: number): boolean {
    const { size, media } = recordControl.unpack(control);
    if (size === 0) return super.add(control, source, at);
    const { words } = media === Media.printLine ? decodePrintLine(source, at, size) : { words: 0 };
    const line = words > 0 ? source.view(at, words) : printLine(textOrOctal(control, source, at));
    if (line.length > MAX_RECORD_WORDS) throw new FileError(this.fileCode, 'a line is too long for a station');
    return super.add(controlFor(Media.printLine, line), line, 0);
  }
}

const LISTING = 'LS';

export const LISTING_READER_WORDS = 16 + BLOCK_WORDS;

/** Reads any block of any listing, one block at a time. */
export class ListingReader {
  /** The address of the block that was read last. */
  readonly buffer: number;
  private readonly slave: GeneratorSlave;
  private readonly program: Program;
  private readonly request: FileRequest;

  constructor(slave: GeneratorSlave, program: Program) {
    this.slave = slave;
    this.program = program;
    this.request = new FileRequest(slave, LISTING);
    this.buffer = slave.reserve(1 + BLOCK_WORDS) + 1;
    slave.memory.set(this.buffer - 1, iotd(this.buffer, BLOCK_WORDS));
  }

  /** Returns the address and size of each line in the block, or undefined if the block cannot be read. */
  *read(file: MassFile, block: number): SlaveRoutine<{ at: number; size: number }[] | undefined> {
    const { request, buffer } = this;
    const { memory } = this.slave;
    file.position = block;
    assignFile(this.program, LISTING, file);
    const list = buffer - 1;
    const status1 = yield* request.perform(dualCommand(StorageOp.seek), list, recordCommand(StorageOp.read), list);
    // Check the serial, or a block of zeros would be taken for a block with no lines.
    const isRead = isReady(status1) && blockControl.serial.get(memory.get(buffer)) === block + 1;
    const records = isRead ? readBlock(memory, buffer, BLOCK_WORDS)?.records : undefined;
    return records?.map((at) => ({ at: at + 1, size: recordControl.size.get(memory.get(at)) }));
  }
}
