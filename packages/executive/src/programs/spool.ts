// GEIN's two files on the disc: a job's control cards, in LLINKs, and the data of a $ DATA, in LINKs.

import type { MassFile, Program } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { MassOutput } from '../files/block-output.ts';
import { BLOCKS_PER_REQUEST } from '../files/mass-file.ts';
import { assignFile, describeFile, FileProblem } from '../files/records.ts';
import { inMasterMode, type Routine, type Slave } from '../slave/slave.ts';
import type { System } from '../system.ts';

export class SpoolFile {
  readonly output: MassOutput;
  /** The file that is being written. */
  file: MassFile | undefined;
  private readonly spool: Spool;
  private readonly code: string;
  private readonly space: 'link' | 'llink';

  constructor(spool: Spool, code: string, space: 'link' | 'llink', blocksPerRequest: number) {
    this.spool = spool;
    this.code = code;
    this.space = space;
    this.output = new MassOutput(spool.slave, code, blocksPerRequest, () => this.grow());
  }

  *open(): Routine<MassFile> {
    const { system, slave, program } = this.spool;
    const file = yield* inMasterMode(whenThereIsRoom(system, () => system.space.startOnDisc(this.space)));
    if (!file) throw new FileProblem(this.code, 'no disc has room');
    this.file = file;
    assignFile(program, this.code, file);
    this.output.open(yield* describeFile(slave, this.code));
    return file;
  }

  *close(): Routine {
    if (!this.file) return;
    yield* this.output.close();
    this.file.position = 0;
    this.file = undefined;
  }

  *abandon(): Routine {
    yield* this.output.abandon();
    this.file = undefined;
  }

  private *grow(): Routine<boolean> {
    const { system } = this.spool;
    const { file } = this;
    return !!file && !!(yield* inMasterMode(whenThereIsRoom(system, () => system.space.grow(file, 1))));
  }
}

export class Spool {
  readonly system: System;
  readonly slave: Slave;
  readonly program: Program;
  readonly controlCards: SpoolFile;
  readonly data: SpoolFile;

  constructor(system: System, slave: Slave, program: Program) {
    this.system = system;
    this.slave = slave;
    this.program = program;
    this.controlCards = new SpoolFile(this, 'CC', 'llink', 1);
    this.data = new SpoolFile(this, 'DA', 'link', BLOCKS_PER_REQUEST);
  }
}

/** A job that is alone may fill the discs. Space is refused only when no other job is left that could free some, and no disc is awaited. */
function* whenThereIsRoom<Result>({ jobs, space, allocator }: System, attempt: () => Result): Task<Result | undefined> {
  for (;;) {
    const isAlone = jobs.active.length <= 1 && !space.awaitsDisc;
    const result = isAlone || space.hasRoomToSpool ? attempt() : undefined;
    if (result || isAlone) return result;
    yield allocator.passed.next;
  }
}
