// Helpers for writing slave programs in tests. The command words are copied from the reference, in octal.

import { bcdText, bci, halves, twoCharacterWord } from '@gecos/ge600';
import { job, machine } from './machine.ts';

export const [GEINOS, GEROAD, GEFINI, GEBORT, GEMORE] = [1, 2, 7, 8, 9];
export const [GEENDC, GERELC, GESYOT] = [14, 15, 22];
const GESPEC = 16;

export const REQS = 0o000000020001;
export const SDIA = 0o340000000002;
export const RDIC = 0o250000002400;
export const WDIC = 0o310000002400;
export const REW = 0o700000020001;
export const FSR = (n) => 0o440000020000 + n;
export const BSR = (n) => 0o460000020000 + n;
export const RTB = 0o050000000000;
export const WTB = 0o150000000000;
export const FSF = 0o450000020001;
export const BSF = 0o470000020001;
export const WEF = 0o550000020001;
export const WPR = 0o100000000000;
export const WPRE = 0o300000000000;
export const RCB = 0o010000000000;
export const RCD = 0o020000000000;
export const WTYP = 0o130000000000;
export const RTYP = 0o030000000000;
export const multi = (command, n) => Math.floor(command / 2 ** 30) * 2 ** 30 + 0o060000 + (n % 64);

export const IOTD = (address, tally) => halves(address, tally % 4096);
export const IOTP = (address, tally) => halves(address, 0o010000 + tally);
export const TDCW = (address) => halves(address, 0o020000);
export const IONTP = (tally) => halves(0, 0o030000 + tally);

/** Status word 1 of a termination with nothing to report. */
export const READY = 0o400002000000;
const majorOf = (status1) => Math.floor(status1 / 2 ** 30) % 16;
export const statusOf = (status1) =>
  `${majorOf(status1).toString(8)}/${(Math.floor(status1 / 2 ** 24) % 64).toString(8)}`;
export const residueOf = (status1) => status1 % 64;
export const minus = (n) => 2 ** 36 - n;

export function slaveTools(slave) {
  const { memory } = slave;
  const words = (...values) => {
    const at = slave.reserve(values.length);
    memory.setAll(at, values);
    return at;
  };
  const io = {
    slave,
    memory,
    words,
    mme: (number, parameters) => slave.mme(number, parameters),
    read: (at, length) => memory.view(at, length).toArray(),
    textAt: (at, length) => bcdText(memory, at, 6 * length).trimEnd(),
    /** Returns an IOTD for an array of words, for a text, or for an empty buffer of that many words. */
    dcw(content) {
      if (typeof content === 'number') return IOTD(slave.reserve(content), content);
      const values = typeof content === 'string' ? bci(content).toArray() : content;
      return IOTD(words(...values), values.length);
    },
    /** Returns the words that a DCW points at. */
    dataOf: (dcw) => io.read(Math.floor(dcw / 2 ** 18), dcw % 4096),
    textOf: (dcw) => io.textAt(Math.floor(dcw / 2 ** 18), dcw % 4096),
    /** Issues one or two `[command, ...dcws]` by GEINOS, and returns the address of the status words. */
    *start(file, commands, { preset = 0, call = 0 } = {}) {
      const code = words(twoCharacterWord(file));
      const status = words(preset, 0);
      const pairs = commands.flatMap(([command, ...dcws]) => [command, halves(code, dcws.length ? words(...dcws) : 0)]);
      yield* slave.mme(GEINOS, words(...pairs, halves(status, call)));
      return status;
    },
    /** Calls `start`, and waits for all the program's I/O. Returns status word 1, and saves word 2 in `status2`. */
    *perform(file, commands, options = {}) {
      const status = yield* io.start(file, commands, options);
      yield* slave.mme(GEROAD);
      io.status2 = memory.get(status + 1);
      return memory.get(status);
    },
    do: (file, command, ...dcws) => io.perform(file, [[command, ...dcws]]),
    /** Returns the two commands that seek to a block and then transfer. */
    seek: (block, ...transfer) => [[SDIA, io.dcw([block])], transfer],
    *special(file, cancel = false) {
      slave.q = (cancel ? 2 ** 35 : 0) + twoCharacterWord(file);
      yield* slave.mme(GESPEC);
      return slave.a;
    },
  };
  return io;
}

/** Runs a program as the one activity of a job. `result` is what it returns. */
export function runProgram(cards, program, options = {}) {
  const returned = [];
  const library = {
    *TEST(slave) {
      returned.push(yield* program(slaveTools(slave), rig));
    },
  };
  const rig = machine({ ...options, library });
  const [report] = rig.run(job('1', '$ PROGRAM TEST', cards));
  return { ...rig, report, result: returned[0], outcome: report.abort ?? report.outcome };
}

export const numbers = (count, from = 1) => Array.from({ length: count }, (_, at) => from + at);
