// Adapts a library user's slave program to the executive. The program is arbitrary code, so every value that it passes
// in is checked. A mistake throws at the call that made it, and aborts only that job.

import { COMMAND_WORDS, DEVICES, StorageOp } from '@gecos/devices';
import { Mme } from '@gecos/executive';
import {
  bcdCode,
  bcdText,
  bci,
  commandWord,
  iotd,
  isWrite,
  MAX_TALLY,
  movesData,
  statusWord1,
  statusWord2,
  WORD_SPAN,
  type Word,
} from '@gecos/ge600';
import { describeFile, FileRequest, type GeneratorSlave, type SlaveRoutine } from '@gecos/gefrc';
import type * as user from './types.ts';

type Content = readonly number[] | string | number;

const STORAGE_TRANSFERS: number[] = [StorageOp.read, StorageOp.write, StorageOp.writeAndVerify];

/** The traps that a `UserSlave` has raised. A program may yield only these. */
const raisedTraps = new WeakSet<object>();

export function asRoutine(program: user.SlaveProgram): (slave: GeneratorSlave) => SlaveRoutine {
  return (slave) => checked(() => program(new UserSlave(slave)));
}

function* checked(begin: () => user.Routine): SlaveRoutine {
  const routine = begin();
  if (typeof routine?.[Symbol.iterator] !== 'function') throw new TypeError('a routine must be a generator: function*');
  for (let step = routine.next(); !step.done; ) {
    const trap = step.value as Parameters<typeof raisedTraps.has>[0];
    if (!raisedTraps.delete(trap))
      throw new TypeError('write yield* before slave.io and slave.mme, and yield nothing else');
    step = routine.next(yield trap as never);
  }
}

function* recordTraps<Result>(routine: SlaveRoutine<Result>): user.Routine<Result> {
  let step = routine.next();
  for (; !step.done; step = routine.next((yield step.value) as number)) raisedTraps.add(step.value);
  return step.value;
}

function whole(what: string, value: number, least: number, end: number): number {
  if (Number.isInteger(value) && value >= least && value < end) return value;
  throw new RangeError(`${what} must be a whole number from ${least} to ${end - 1}, not ${value}`);
}

const word = (value: number): Word => whole('a word', value, 0, WORD_SPAN);

function named(what: string, table: Readonly<Record<string, number>>, name: string): number {
  if (Object.hasOwn(table, name)) return table[name];
  throw new RangeError(`there is no ${what} '${name}'; use one of ${Object.keys(table).join(', ')}`);
}

function wordsOf(content: Content, most: number): Word[] {
  if (typeof content === 'number') return Array(whole('a number of words', content, 1, most + 1)).fill(0);
  if (typeof content !== 'string') return Array.from(content, word);
  const invalid = [...content].find((it) => bcdCode(it) < 0);
  if (invalid !== undefined) throw new RangeError(`${JSON.stringify(invalid)} is not in the GE-600 character set`);
  return bci(content).toArray();
}

class UserSlave implements user.Slave {
  readonly #slave: GeneratorSlave;
  readonly #requests = new Map<string, FileRequest>();
  /** The area of core that `io` reuses: a seek's DCW and block number, the transfer's DCW, and room for the data. */
  #scratch = { at: 0, room: -1 };

  constructor(slave: GeneratorSlave) {
    this.#slave = slave;
  }

  get a(): Word {
    return this.#slave.a;
  }

  set a(value: Word) {
    this.#slave.a = word(value);
  }

  get q(): Word {
    return this.#slave.q;
  }

  set q(value: Word) {
    this.#slave.q = word(value);
  }

  get(address: number): Word {
    return this.#slave.memory.get(this.#address(address));
  }

  set(address: number, value: Word): void {
    this.#slave.memory.set(this.#address(address), word(value));
  }

  place(content: Content): number {
    const words = wordsOf(content, this.#slave.memory.length);
    const address = this.#slave.reserve(words.length);
    this.#slave.memory.setAll(address, words);
    return address;
  }

  courtesyCall(routine: () => user.Routine): number {
    return this.#slave.courtesyCall(() => checked(routine));
  }

  mme(name: string, parameters = 0): user.Routine<number> {
    return recordTraps(this.#slave.mme(named('MME', Mme, name), this.#address(parameters)));
  }

  *io(fileCode: string, command: string | number, data?: Content, block?: number): user.Routine<user.Transfer> {
    const { memory } = this.#slave;
    const first = typeof command === 'string' ? named('command', COMMAND_WORDS, command) : word(command);
    const isRead = movesData(first) && !isWrite(commandWord.opcode.get(first));
    if (movesData(first) !== (data !== undefined) || (data !== undefined && isRead !== (typeof data === 'number'))) {
      const wanted = isRead ? 'the number of words to read' : movesData(first) ? 'words or text to write' : 'no data';
      throw new TypeError(`${command} takes ${wanted}`);
    }
    const given = data === undefined ? [] : wordsOf(data, MAX_TALLY);
    if (data !== undefined) whole('the words of one transfer', given.length, 1, MAX_TALLY + 1);
    const at = this.#roomFor(given.length);
    const [listAt, dataAt] = [at + 2, at + 3];
    memory.setAll(at, [iotd(at + 1, 1), word(block ?? 0), iotd(dataAt, given.length), ...given]);

    const request = this.#requestFor(fileCode);
    const seeks = block !== undefined || (data !== undefined && (yield* this.#isLinked(fileCode, first)));
    const status1 = yield* recordTraps(
      seeks ? request.perform(COMMAND_WORDS.SDIA, at, first, listAt) : request.perform(first, listAt),
    );
    const { status2 } = request;
    const moved = isRead ? Math.min(Math.max(statusWord2.address.get(status2) - dataAt, 0), given.length) : 0;
    const read = memory.view(dataAt, moved);
    const { major, substatus } = statusWord1.unpack(status1);
    return { major, substatus, status1, status2, words: read.toArray(), text: bcdText(read).trimEnd() };
  }

  /**
   * Returns true for a transfer on a linked disc or drum file. It needs a seek first, even though IOS chooses the
   * address.
   */
  *#isLinked(fileCode: string, command: Word): user.Routine<boolean> {
    if (!STORAGE_TRANSFERS.includes(commandWord.opcode.get(command))) return false;
    const { a, q } = this.#slave;
    const { type, random } = yield* recordTraps(describeFile(this.#slave, fileCode));
    Object.assign(this.#slave, { a, q });
    if (random) throw new TypeError(`${fileCode} is a random file, so give the block as the fourth argument`);
    return type !== undefined && DEVICES[type].storageBlockWords !== undefined;
  }

  #address(address: number): number {
    return whole('an address', address, 0, this.#slave.memory.length);
  }

  /**
   * Returns the address of the scratch area, grown if necessary. It grows by doubling, so the abandoned areas total
   * less than the current one.
   */
  #roomFor(words: number): number {
    if (words > this.#scratch.room) {
      const room = 2 ** Math.ceil(Math.log2(Math.max(words, 64)));
      this.#scratch = { at: this.#slave.reserve(3 + room), room };
    }
    return this.#scratch.at;
  }

  #requestFor(fileCode: string): FileRequest {
    if (wordsOf(fileCode, 1).length !== 1 || fileCode.length !== 2) {
      throw new RangeError(`a file code has two characters, and '${fileCode}' does not`);
    }
    const request = this.#requests.get(fileCode) ?? new FileRequest(this.#slave, fileCode);
    this.#requests.set(fileCode, request);
    return request;
  }
}
