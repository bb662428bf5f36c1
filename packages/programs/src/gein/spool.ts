// GEIN spools to two kinds of disc file: a job's control cards go in LLINKs, and the cards of a $ DATA in LINKs.

import type { AllocationScheduler, JobTable, StorageSpace } from '@gecos/executive';
import {
  assignFile,
  BLOCKS_PER_REQUEST,
  describeFile,
  FileError,
  type GeneratorSlave,
  inMasterMode,
  MassOutput,
  type SlaveRoutine,
} from '@gecos/gefrc';
import type { MassFile, Program } from '@gecos/ios';
import type { Task } from '@gecos/task';

interface SpoolFileDependencies {
  space: StorageSpace;
  scheduler: AllocationScheduler;
  jobs: JobTable;
}

class SpoolFile {
  readonly output: MassOutput;
  /** The file that is being written. */
  file: MassFile | undefined;
  private readonly deps: SpoolFileDependencies;
  private readonly slave: GeneratorSlave;
  private readonly program: Program;
  private readonly code: string;
  private readonly space: 'link' | 'llink';

  constructor(
    deps: SpoolFileDependencies,
    slave: GeneratorSlave,
    program: Program,
    code: string,
    space: 'link' | 'llink',
    blocksPerRequest: number,
  ) {
    this.deps = deps;
    this.slave = slave;
    this.program = program;
    this.code = code;
    this.space = space;
    this.output = new MassOutput(slave, code, blocksPerRequest, () => this.grow());
  }

  *open(): SlaveRoutine<MassFile> {
    const { slave, program } = this;
    const file = yield* inMasterMode(this.allocateWhenRoom(() => this.deps.space.startOnDisc(this.space)));
    if (!file) throw new FileError(this.code, 'no disc has room');
    this.file = file;
    assignFile(program, this.code, file);
    this.output.open(yield* describeFile(slave, this.code));
    return file;
  }

  *close(): SlaveRoutine {
    if (!this.file) return;
    yield* this.output.close();
    this.file.position = 0;
    this.file = undefined;
  }

  *abandon(): SlaveRoutine {
    yield* this.output.abandon();
    this.file = undefined;
  }

  private *grow(): SlaveRoutine<boolean> {
    const { file } = this;
    return !!file && !!(yield* inMasterMode(this.allocateWhenRoom(() => this.deps.space.grow(file, 1))));
  }

  /**
   * Retries an allocation until it succeeds. The only job in the system may fill the discs. The allocation fails only
   * when no other job could free space, and no disc is expected back.
   */
  private *allocateWhenRoom<Result>(attempt: () => Result): Task<Result | undefined> {
    const { jobs, space, scheduler } = this.deps;
    for (;;) {
      const isAlone = jobs.active.length <= 1 && !space.awaitsDisc;
      const result = isAlone || space.hasRoomToSpool ? attempt() : undefined;
      if (result || isAlone) return result;
      yield scheduler.passed.next;
    }
  }
}

/** GEIN's two spool files, and the program in whose memory they have their buffers. */
export interface Spool {
  readonly slave: GeneratorSlave;
  readonly program: Program;
  readonly controlCards: SpoolFile;
  readonly data: SpoolFile;
}

export function createSpool(deps: SpoolFileDependencies, slave: GeneratorSlave, program: Program): Spool {
  const controlCards = new SpoolFile(deps, slave, program, 'CC', 'llink', 1);
  const data = new SpoolFile(deps, slave, program, 'DA', 'link', BLOCKS_PER_REQUEST);
  return { slave, program, controlCards, data };
}
