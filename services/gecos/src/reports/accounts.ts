// Formats accounting records as text, one line each, and adds up their totals.

import { counted } from '@gecos/ge600';
import type { AccountingRecord } from '@gecos/ios';

interface FileUse {
  activity: number;
  code: string;
  medium: string;
  requests: number;
}

const INDENT = ' '.repeat(26);

const sized = (value: unknown, noun: string): string => counted(Number(value), noun);

/** Formats a record whose kind has no entry in DETAILS. */
function fieldByField({ source: _source, kind: _kind, machineSeconds: _time, ...fields }: AccountingRecord): string {
  return Object.entries(fields)
    .map(([name, value]) => `${name} ${value}`)
    .join(', ');
}

const DETAILS: Partial<Record<AccountingRecord['kind'], (record: AccountingRecord) => string>> = {
  job: ({ snumb, outcome, abort, activities, processorMs, ident }) =>
    `${snumb} ${outcome}${abort ? ` ${abort}` : ''}, activities ${activities}, processor ${processorMs} ms, ${ident}`,
  'job-overflow': ({ snumb }) => `${snumb}`,
  input: ({ snumb, controlCards, dataCards }) =>
    `${snumb} ${sized(controlCards, 'control card')}, ${sized(dataCards, 'data card')}`,
  output: ({ snumb, lines, cards }) => `${snumb} ${sized(lines, 'line')}, ${sized(cards, 'card')}`,
  error: ({ unit, program, interrupt, command, status1, status2 }) =>
    `${unit} for ${program}, interrupt ${interrupt}, command ${command}, status ${status1} ${status2}`,
  test: ({ unit, commands, failures }) => `${unit} ${sized(commands, 'command')}, ${sized(failures, 'failure')}`,
  'time-sharing': ({ station, linesIn, linesOut, decks }) =>
    `station ${station}, ${sized(linesIn, 'line')} in, ${sized(linesOut, 'line')} out, ${sized(decks, 'deck')}`,
  snap: ({ program, abort, address, words }) =>
    `${program} ${abort}, ${counted((words as string[]).length, 'word')} from 0o${Number(address).toString(8)}`,
  unknown: ({ source, words }) => `source ${source}, ${counted((words as string[]).length, 'word')}`,
};

export const HEADING = `${'seconds'.padStart(10)}  ${'kind'.padEnd(14)}record`;

export function* recordAsText(record: AccountingRecord): Generator<string> {
  const { machineSeconds, kind, files = [] } = record;
  const time = typeof machineSeconds === 'number' ? machineSeconds.toFixed(3) : '';
  yield `${time.padStart(10)}  ${kind.padEnd(14)}${(DETAILS[kind] ?? fieldByField)(record)}`;
  for (const { activity, code, medium, requests } of files as FileUse[]) {
    yield `${INDENT}activity ${activity}, file ${code}: ${medium}, ${counted(requests, 'request')}`;
  }
}

export class AccountingTotals {
  private readonly sums = new Map<string, number>();
  private readonly parts = new Map<string, Map<string, number>>();

  constructor() {
    const shown = ['records', 'jobs', 'processor ms', 'cards read', 'SYSOUT lines', 'SYSOUT cards', 'errors'];
    for (const name of shown) this.sums.set(name, 0);
  }

  note(record: AccountingRecord): void {
    this.count('records', record.kind);
    if (record.kind === 'job') {
      this.count('jobs', String(record.outcome).toLowerCase());
      this.add('processor ms', record.processorMs);
    } else if (record.kind === 'input') {
      this.add('cards read', Number(record.controlCards) + Number(record.dataCards));
    } else if (record.kind === 'output') {
      this.add('SYSOUT lines', record.lines);
      this.add('SYSOUT cards', record.cards);
    } else if (record.kind === 'error') this.count('errors', String(record.unit));
  }

  add(name: string, amount: unknown): void {
    this.sums.set(name, (this.sums.get(name) ?? 0) + Number(amount));
  }

  *lines(): Generator<string> {
    yield 'Totals';
    for (const [name, sum] of this.sums) {
      const parts = [...(this.parts.get(name) ?? [])].map(([part, count]) => `${part} ${count}`).join(', ');
      yield `${`${sum}`.padStart(10)}  ${name}${parts && `: ${parts}`}`;
    }
  }

  private count(name: string, part: string): void {
    this.add(name, 1);
    const parts = this.parts.get(name) ?? new Map<string, number>();
    this.parts.set(name, parts.set(part, (parts.get(part) ?? 0) + 1));
  }
}
