// The debugger's `io`: a program's requests, where each stands in IOS, and its DCWs and status in words.

import type { DeviceType } from '@gecos/devices';
import { Mme } from '@gecos/executive';
import {
  commandCount,
  commandWord,
  counted,
  DcwType,
  DUAL_COUNT,
  dcw,
  IocCommand,
  lowerHalf,
  movesData,
  octal,
  type Word,
  type Words,
} from '@gecos/ge600';
import { awaitsSpecial, findFile, type IoEntry } from '@gecos/ios';
import { describeCommand, describeDcw, describeStatusWord1, describeStatusWord2 } from '@gecos/trace';
import { nameOf } from './source.ts';
import type { Target } from './target.ts';

const ENDED_REQUESTS_SHOWN = 8;
const DCWS_SHOWN = 16;

const STATES: Record<IoEntry['state'], string> = {
  open: 'ended',
  building: 'being set up by INOS',
  linked: "linked in its channel's queue",
  'in-transmission': 'in transmission',
  'on-line': 'waiting on its terminal line',
  gepr: 'with GEPR, after an error',
  'courtesy-call': 'ended; its courtesy call is due',
};

const WAITS = {
  roadblock: 'all its requests (GEROAD)',
  relinquish: 'any one request (GERELC)',
  entry: 'a free I/O entry',
};

function stateOf(entry: IoEntry): string {
  const isHeld = entry.state === 'linked' && awaitsSpecial(entry);
  const held = isHeld ? ', and held for a special interrupt' : '';
  return `${STATES[entry.state]}${held}${entry.retries > 0 ? `; reissued ${counted(entry.retries, 'time')}` : ''}`;
}

const wordAt = (memory: Words, address: number): Word => (address < memory.length ? memory.get(address) : 0);

function dcwLines({ cpu: { memory }, object }: Target, list: number, records: number): string[] {
  const lines: string[] = [];
  for (let at = list, left = records; left > 0; ) {
    if (at >= memory.length) return [...lines, `DCW ${octal(at, 6)}: past the program's memory`];
    if (lines.length === DCWS_SHOWN) return [...lines, 'and more DCWs'];
    const word = memory.get(at);
    const { type, address } = dcw.unpack(word);
    const name = type === DcwType.iontp ? '' : ` (${nameOf(object, address)})`;
    lines.push(`DCW ${nameOf(object, at)}: ${octal(word)}  ${describeDcw(word)}${name}`);
    if (type === DcwType.iotd) left--;
    at = type === DcwType.tdcw ? address : at + 1;
  }
  return lines;
}

function statusLines(type: DeviceType, { state, status1, status2 }: IoEntry): string[] {
  if (state !== 'open' && state !== 'courtesy-call' && state !== 'gepr') return [];
  return [
    `status word 1: ${octal(status1)}  ${describeStatusWord1(type, status1)}`,
    // Until STRET, the second word has an absolute address.
    ...(state === 'gepr' ? [] : [`status word 2: ${octal(status2)}  ${describeStatusWord2(status2)}`]),
  ];
}

/** Describes a request. Its commands and DCWs are read from the program's memory, as they now stand. */
function sequenceLines(target: Target, sequence: number, entry?: IoEntry): string[] {
  const { object, process } = target;
  const { memory } = target.cpu;
  const fileCode = target.fileCodeOf(sequence, entry);
  const heading = `request at ${nameOf(object, sequence - 1)}`;
  const pat = fileCode === undefined ? undefined : findFile(process.program, memory.get(memory.upper(sequence + 1)));
  const unit = (entry ?? pat)?.sct.unit;
  if (!unit) return [`${heading}: the program has no file ${fileCode ?? 'there'}`];
  const { type } = unit.description;

  const { ioc, count } = commandWord.unpack(memory.get(sequence));
  const commands = ioc === IocCommand.record && count === DUAL_COUNT ? [sequence, sequence + 2] : [sequence];
  const lines = commands.flatMap((at) => {
    const command = wordAt(memory, at);
    const list = lowerHalf(wordAt(memory, at + 1));
    return [
      `command: ${octal(command)}  ${describeCommand(type, command)}`,
      ...(movesData(command) ? dcwLines(target, list, commandCount(command)) : []),
    ];
  });
  const last = sequence + 2 * commands.length;
  const [status, call] = last < memory.length ? [memory.upper(last), memory.lower(last)] : [0, 0];
  if (entry) lines.push(...statusLines(type, entry));
  if (status !== 0) lines.push(`status goes to: ${nameOf(object, status)}`);
  if (call !== 0) lines.push(`courtesy call: ${nameOf(object, call)}`);
  return [
    `${heading}, file ${fileCode} on ${unit.name}: ${entry ? stateOf(entry) : 'about to be made'}`,
    ...lines.map((line) => `    ${line}`),
  ];
}

function entryLines(target: Target, entry: IoEntry): string[] {
  const { sequence, statusWords, sct } = entry;
  if (sequence !== undefined && statusWords === 2) return sequenceLines(target, sequence, entry);
  return [`${statusWords === 1 ? 'GEROUT' : "the supervisor's"} request on ${sct.unit.name}: ${stateOf(entry)}`];
}

export function requestLines(target: Target): string[] {
  const { program } = target.process;
  const { stop } = target.suspended ?? {};
  const ended = [...target.requests.values()].filter(({ state, status1 }) => state === 'open' && status1 !== 0);
  const lines = [...ended.slice(-ENDED_REQUESTS_SHOWN), ...program.entriesInUse()].flatMap((it) =>
    entryLines(target, it),
  );
  if (stop?.kind === 'mme' && stop.number === Mme.GEINOS) lines.push(...sequenceLines(target, target.cpu.ic + 1));
  if (program.waiting) lines.push(`the program waits for ${WAITS[program.waiting]}`);
  return lines.length > 0 ? lines : ['the program has made no request'];
}
