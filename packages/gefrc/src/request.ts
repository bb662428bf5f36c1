import { Mme } from '@gecos/executive';
import { fromSigned, halves, twoCharacterWord, type Word } from '@gecos/ge600';
import { OVERRIDES, type Override } from '@gecos/ios';
import type { GeneratorSlave, SlaveRoutine } from './generator-slave.ts';

const LONGEST_SEQUENCE = 5;

/** The most records that one spacing command is asked to move. */
export const MAX_SPACING = 63;

/** A select sequence for one file, with its status words. It serves one request at a time. */
export class FileRequest {
  private readonly slave: GeneratorSlave;
  private readonly codeAt: number;
  private readonly statusAt: number;
  private readonly sequenceAt: number;
  private readonly preset: Word;

  constructor(slave: GeneratorSlave, fileCode: string, override: Override = 'none') {
    this.slave = slave;
    this.codeAt = slave.reserve(1);
    this.statusAt = slave.reserve(2);
    this.sequenceAt = slave.reserve(LONGEST_SEQUENCE);
    this.preset = override === 'none' ? 0 : fromSigned(-1 - OVERRIDES.indexOf(override));
    slave.memory.set(this.codeAt, twoCharacterWord(fileCode));
  }

  get isDone(): boolean {
    return this.slave.memory.get(this.statusAt) !== 0;
  }

  get status2(): Word {
    return this.slave.memory.get(this.statusAt + 1);
  }

  /**
   * Issues GEINOS. `list` is the address of the DCWs. A seek or a typewriter's prompt takes a second command and list.
   */
  start(command: Word, list = 0, second?: Word, secondList = 0): SlaveRoutine<number> {
    const { memory } = this.slave;
    const sequence = [command, halves(this.codeAt, list)];
    if (second !== undefined) sequence.push(second, halves(0, secondList));
    sequence.push(halves(this.statusAt, 0));
    memory.setAll(this.sequenceAt, sequence);
    memory.set(this.statusAt, this.preset);
    return this.slave.mme(Mme.GEINOS, this.sequenceAt);
  }

  /** Waits for the request to end, and returns status word 1. */
  *finish(): SlaveRoutine<Word> {
    const { slave, statusAt } = this;
    while (!this.isDone) yield* slave.mme(Mme.GERELC);
    return slave.memory.get(statusAt);
  }

  *perform(command: Word, list = 0, second?: Word, secondList = 0): SlaveRoutine<Word> {
    yield* this.start(command, list, second, secondList);
    return yield* this.finish();
  }
}
