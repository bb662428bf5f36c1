// Processor vectors that were made elsewhere: one instruction each, with the registers and memory before and after.

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Cpu } from '@gecos/cpu';
import { octal, Words } from '@gecos/ge600';
import { expect, test } from 'vitest';

const FILES = {
  'cpu-vectors.jsonl': 2130,
  'cpu-vectors-isolts.jsonl': 129,
  'cpu-vectors-extra.jsonl': 187,
  'cpu-vectors-disputed.jsonl': 24,
};
const MEMORY_WORDS = 4096;
const INDICATORS = 0o776000;

const number = (digits) => Number.parseInt(digits, 8);

function run({ instruction, before }) {
  const memory = new Words(MEMORY_WORDS);
  const ic = number(before.ic ?? '1000');
  for (const [address, word] of Object.entries(before.memory)) memory.set(number(address), number(word));
  memory.set(ic, number(instruction));
  const cpu = new Cpu(memory);
  const [a, q, e, indicators] = [before.a, before.q, before.e, before.ir].map(number);
  cpu.registers = { a, q, e, x: before.x.map(number), ic, indicators };
  const { stop } = cpu.run(0);
  const after = cpu.registers;
  const words = memory.toArray().flatMap((word, at) => (word && at !== ic ? [[octal(at, 6), octal(word)]] : []));
  return {
    a: octal(after.a),
    q: octal(after.q),
    e: octal(after.e, 3),
    x: after.x.map((half) => octal(half, 6)),
    ir: octal(after.indicators & INDICATORS, 6),
    ic: octal(after.ic, 6),
    memory: Object.fromEntries(words),
    stop: stop.fault ?? stop.kind,
  };
}

/** Words that are not listed are zero, and SREG's eighth word is the timer, which the vectors do not fix. */
function comparable(state, op) {
  const isCompared = ([address, word]) => number(word) !== 0 && !(op === 'SREG' && address.endsWith('7'));
  return { ...state, memory: Object.fromEntries(Object.entries(state.memory).filter(isCompared)) };
}

test.each(Object.entries(FILES))('%s: all %i vectors give their answers', (name, count) => {
  const lines = readFileSync(resolve(process.env.GECOS_CORPUS, name), 'utf8').trimEnd().split('\n');
  expect(lines.length).toBeGreaterThanOrEqual(count);
  for (const [index, line] of lines.entries()) {
    const vector = JSON.parse(line);
    const { op, after, fault } = vector;
    const expected = { ic: fault ? '001000' : '001001', ...after, stop: fault ?? 'timer' };
    expect.soft(comparable(run(vector), op), `line ${index + 1}, ${op}`).toEqual(comparable(expected, op));
  }
});
