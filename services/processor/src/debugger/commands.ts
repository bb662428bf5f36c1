// The debugger's commands. A command, a format or a kind of breakpoint is one of a table, so a mistyped one is answered
// with the choices.

import { MME_NAMES, octal, twoCharacters } from '@gecos/ge600';
import {
  FORMATS,
  type Format,
  historyLines,
  REGISTERS,
  registerLine,
  registerLines,
  sourceLines,
  wordLine,
} from './displays.ts';
import { HISTORY_STEPS } from './history.ts';
import { CommandError, findSymbol, parseAddress, parseCount, parseLine, parseValue } from './operands.ts';
import { requestLines } from './requests.ts';
import { nameOf } from './source.ts';
import type { Breakpoint, Condition, Target } from './target.ts';

const MAX_WORDS_SHOWN = 1024;
const MAX_WORDS_WATCHED = 64;
const USUAL_HISTORY = 20;

/** The lines of the answer, or what the machine is to do. */
export type Outcome = string[] | 'resume' | 'quit';

interface Command {
  /** The operands. Those in brackets may be left out. */
  usage: string;
  help: string;
  operands: [least: number, most: number];
  /** True if it needs the program to be in core. */
  needsCore?: boolean;
  /** True if it needs the machine to be stopped. */
  needsStop?: boolean;
  run(target: Target, operands: string[]): Outcome;
}

/** Returns the first of the names that starts with the text. */
function choose<Name extends string>(what: string, text: string, names: readonly Name[]): Name {
  const name = names.find((it) => it.toLowerCase().startsWith(text.toLowerCase()));
  if (name === undefined) throw new CommandError(`there is no ${what} '${text}'; the choices are ${names.join(', ')}`);
  return name;
}

const usageOf = (name: string): CommandError => new CommandError(`usage: ${name} ${COMMANDS[name].usage}`.trimEnd());

const formatOf = (text: string): Format => choose('format', text, Object.keys(FORMATS) as Format[]);

const breakpointLine = ({ kind, number, name }: Breakpoint): string =>
  `${kind === 'watch' ? 'watch' : 'breakpoint'} ${number} is set at ${name}`;

function addBreakpoint(target: Target, condition: Condition, name: string): string {
  const breakpoint = { ...condition, name, number: ++target.breakpointsMade };
  target.breakpoints.push(breakpoint);
  return breakpointLine(breakpoint);
}

function breakAtMme(target: Target, text: string | undefined): string {
  const name = text?.toUpperCase();
  const names = MME_NAMES.filter((it) => it !== undefined);
  if (name && !names.includes(name))
    throw new CommandError(`there is no MME '${text}'; the choices are ${names.join(', ')}`);
  return addBreakpoint(
    target,
    { kind: 'mme', mme: name ? MME_NAMES.indexOf(name) : undefined },
    name ? `MME ${name}` : 'every MME',
  );
}

function breakAtFile(target: Target, text: string): string {
  const fileCode = text.toUpperCase();
  const codes = [...target.process.program.pat.keys()].map(twoCharacters);
  // GEMORE may yet make the file.
  const note = codes.includes(fileCode) ? '' : `, which the program does not have now; it has ${codes.join(', ')}`;
  if (fileCode.length !== 2)
    throw new CommandError(`a file code has two characters; the choices are ${codes.join(', ')}`);
  return addBreakpoint(target, { kind: 'io', fileCode }, `each I/O of file ${fileCode}`) + note;
}

/** Reads `ADDRESS` or `line N`. */
function placeOf(target: Target, [first, second]: string[]): number {
  if (second === undefined) return parseAddress(target, first);
  choose('kind of place', first, ['line']);
  return parseLine(target, second);
}

function setBreakpoint(target: Target, operands: string[]): string[] {
  if (operands.length === 0)
    return target.breakpoints.length > 0 ? target.breakpoints.map(breakpointLine) : ['none is set'];
  const [first, second] = operands;
  const name = first.toUpperCase();
  const kind = second === undefined ? undefined : choose('kind of breakpoint', first, ['line', 'mme', 'io']);
  const isLabel = (): boolean => findSymbol(target, name) !== undefined;
  if (kind === 'mme' || (name === 'MME' && !isLabel())) return [breakAtMme(target, second)];
  if (kind === 'io') return [breakAtFile(target, second)];
  if (!kind && (name === 'IO' || name === 'LINE') && !isLabel()) throw usageOf('break');
  if (MME_NAMES.includes(name) && !isLabel()) return [breakAtMme(target, name)];
  const address = placeOf(target, operands);
  const label = nameOf(target.object, address);
  const number = octal(address, 6);
  return [addBreakpoint(target, { kind: 'address', address }, label === number ? number : `${label} (${number})`)];
}

/** Returns the addresses of a run of words, as far as the program's memory goes. */
function addressesOf(target: Target, first: string, count: string | undefined, most: number): number[] {
  const address = parseAddress(target, first);
  const length = Math.min(parseCount(count, 1, most), target.cpu.memory.length - address);
  return Array.from({ length }, (_, n) => address + n);
}

function watch(target: Target, [first, count]: string[]): string[] {
  if (registerOf(target, first))
    throw new CommandError('a register cannot be watched; `history` shows each instruction that has changed one');
  return addressesOf(target, first, count, MAX_WORDS_WATCHED).map((address) =>
    addBreakpoint(
      target,
      { kind: 'watch', address, value: target.cpu.memory.get(address) },
      nameOf(target.object, address),
    ),
  );
}

function deleteBreakpoint(target: Target, [text]: string[]): string[] {
  const { breakpoints } = target;
  const deleted = breakpoints.filter(({ number }) => text === undefined || `${number}` === text);
  if (breakpoints.length === 0) return ['none is set'];
  if (deleted.length === 0)
    throw new CommandError(
      `there is no breakpoint '${text}'; the choices are ${breakpoints.map((it) => it.number).join(', ')}`,
    );
  target.breakpoints = breakpoints.filter((it) => !deleted.includes(it));
  return [`deleted ${deleted.map((it) => it.number).join(', ')}`];
}

/** Returns the register's name, if the text names one. A label of the same name comes first, unless `%` marks it. */
function registerOf(target: Target, text: string): string | undefined {
  const name = text.toUpperCase().replace(/^%/, '');
  return REGISTERS.has(name) && findSymbol(target, text.toUpperCase()) === undefined ? name : undefined;
}

function examine(target: Target, [place, ...rest]: string[]): string[] {
  const counts = rest.filter((it) => /^\d/.test(it));
  const formats = rest.filter((it) => !counts.includes(it)).map((it) => formatOf(it));
  if (counts.length > 1 || formats.length > 1) throw usageOf('examine');
  const [format = 'octal'] = formats;
  const register = registerOf(target, place);
  if (register) return [registerLine(target, register, format)];
  return addressesOf(target, place, counts.at(0), MAX_WORDS_SHOWN).map((address) => wordLine(target, address, format));
}

function deposit(target: Target, [place, text]: string[]): string[] {
  const { cpu, suspended } = target;
  const name = registerOf(target, place);
  const register = name && REGISTERS.get(name);
  if (!register) {
    const address = parseAddress(target, place);
    cpu.memory.set(address, parseValue(target, text));
    // The user's own change is no news to a watch.
    target.changes(() => '');
    return [wordLine(target, address, 'octal')];
  }
  const value = name === 'IC' ? parseAddress(target, text) : parseValue(target, text, register.span);
  if (name === 'IC') {
    if (!suspended) throw new CommandError('IC can be changed only at an instruction; `step` goes to the next one');
    // The MME or the fault that was to end the slice belongs to the old IC.
    suspended.stop &&= { kind: 'timer' };
  }
  const { registers } = cpu;
  register.set(registers, value);
  cpu.registers = registers;
  return [registerLine(target, name, 'octal')];
}

function registers(target: Target, [format]: string[]): string[] {
  return format
    ? [...REGISTERS.keys()].map((name) => registerLine(target, name, formatOf(format)))
    : registerLines(target);
}

const stepper =
  (isOver: boolean): Command['run'] =>
  (target, [count]) => {
    target.step(parseCount(count, 1, 1_000_000_000), isOver);
    return 'resume';
  };

const list: Command['run'] = (target, operands) =>
  sourceLines(target, operands.length > 0 ? placeOf(target, operands) : target.cpu.ic);
const history: Command['run'] = (target, [count]) =>
  historyLines(target, parseCount(count, USUAL_HISTORY, HISTORY_STEPS));

const help = (): string[] => [
  ...Object.entries(COMMANDS).map(([name, it]) => `${`${name} ${it.usage}`.padEnd(50)}${it.help}`),
  `An address is a label, a number or a sum. A format is one of ${Object.keys(FORMATS).join(', ')}.`,
];

const COMMANDS: Record<string, Command> = {
  break: {
    usage: '[ADDRESS | line N | mme [NAME] | io FILE]',
    help: 'stop there; alone, list the breakpoints',
    operands: [0, 2],
    run: setBreakpoint,
  },
  watch: { usage: 'ADDRESS [COUNT]', help: 'stop when a word changes', operands: [1, 2], needsCore: true, run: watch },
  delete: { usage: '[N]', help: 'remove a breakpoint or a watch, or all', operands: [0, 1], run: deleteBreakpoint },
  step: { usage: '[COUNT]', help: 'run one instruction', operands: [0, 1], needsStop: true, run: stepper(false) },
  next: {
    usage: '[COUNT]',
    help: 'the same, over subroutines and courtesy calls',
    operands: [0, 1],
    needsStop: true,
    run: stepper(true),
  },
  continue: { usage: '', help: 'run to the next stop', operands: [0, 0], needsStop: true, run: () => 'resume' },
  registers: { usage: '[FORMAT]', help: 'show the registers', operands: [0, 1], run: registers },
  examine: {
    usage: 'ADDRESS|REGISTER [COUNT] [FORMAT]',
    help: 'show words',
    operands: [1, 3],
    needsCore: true,
    run: examine,
  },
  deposit: {
    usage: "ADDRESS|REGISTER VALUE|'TEXT'",
    help: 'change a word or a register',
    operands: [2, 2],
    needsCore: true,
    needsStop: true,
    run: deposit,
  },
  list: { usage: '[ADDRESS | line N]', help: 'show the source', operands: [0, 2], run: list },
  history: { usage: '[COUNT]', help: 'show the last instructions', operands: [0, 1], run: history },
  io: { usage: '', help: "show the program's requests", operands: [0, 0], needsCore: true, run: requestLines },
  quit: { usage: '', help: 'abort the job; in `gecos debug`, end the run', operands: [0, 0], run: () => 'quit' },
  help: { usage: '', help: 'show this list', operands: [0, 0], run: help },
};

export function runCommand(target: Target, line: string, isStopped: boolean): Outcome {
  // A sum may have blanks around its signs, but a sign with a blank only before it starts a negative value.
  const [word, ...operands] = line.replace(/(?<=^[^'"]*)(?: ([+-]) | ?(\+) ?)/g, '$1$2').match(/'.*'|".*"|\S+/g) ?? [];
  if (word === undefined || word.startsWith('#')) return [];
  try {
    const name = choose('command', word, Object.keys(COMMANDS));
    const {
      operands: [least, most],
      needsCore,
      needsStop,
      run,
    } = COMMANDS[name];
    if (operands.length < least || operands.length > most) throw usageOf(name);
    if (needsStop && !isStopped) throw new CommandError(`the program is running; pause it before \`${name}\``);
    if (needsCore && target.process.program.isSwapped)
      throw new CommandError('the program is swapped out; `step` waits until it is back');
    return run(target, operands);
  } catch (error) {
    if (error instanceof CommandError) return [error.message];
    throw error;
  }
}
