// Valid decks, reels, scripts, GMAP source and messages, damaged. Each reader's own tests give it noise.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readScript, ScriptError } from '@gecos/device-test';
import { assemble } from '@gecos/gmap';
import { blankCard, cardToLine, DeckReader, decodeText, listReel, MediaError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import {
  commandTopic,
  connectTopic,
  controlTopic,
  decodeMessage,
  encodeMessage,
  interruptTopic,
  MessageError,
  reportTopic,
  stackQuery,
  statusTopic,
} from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases, damaged, everyTextFormat, noise, withFieldChanged } from '../support/damage.ts';
import { temporaryFolder } from '../support/folders.ts';

const examples = (folder, ending) =>
  readdirSync(join('examples', folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => readFileSync(join('examples', folder, name), 'utf8'));

function placeHolding(dir, bytes) {
  writeFileSync(join(dir, 'x'), bytes);
  return diskFolder(dir).place('x');
}

/** `isTaken` tells whether its input was good. Both answers must come, or the damage is too mild or too gross to test much. */
function holdsFor(inputs, runs, isTaken) {
  const outcomes = new Set();
  fc.assert(
    fc.property(inputs, (input) => void outcomes.add(isTaken(input))),
    cases(runs),
  );
  expect(outcomes).toEqual(new Set([true, false]));
}

/** What `read` gives, or nothing if it throws the error that is its way of refusing. */
function unlessRefused(read, kind, message) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof kind)) throw error;
    expect(error.message).toMatch(message);
  }
}

function readDeck(dir, bytes) {
  const file = placeHolding(dir, bytes).open('read');
  const deck = { lines: [], isWhole: true };
  for (const reader = new DeckReader(file, false); !reader.atEnd; ) {
    const card = blankCard();
    if (reader.read(card)) deck.isWhole = false;
    deck.lines.push(cardToLine(card));
  }
  file.close();
  return deck;
}

test('a deck and a small text file mean the same, however they are saved', () => {
  const dir = temporaryFolder();
  const lines = ['$      IDENT   A', '', 'LAST'];
  for (const bytes of everyTextFormat(`${lines.join('\n')}\n`)) {
    expect(readDeck(dir, bytes)).toEqual({ lines, isWhole: true });
    expect(decodeText(bytes).replace(/\n$/, '').split('\n')).toEqual(lines);
  }
  expect(decodeText(Buffer.from('# \x1a\nA\n\x1a'))).toBe('# \x1a\nA\n');
});

test('a damaged deck gives cards that read back from their lines', () => {
  const dir = temporaryFolder();
  holdsFor(damaged(everyTextFormat(examples('.', '.job')[0]), ['~raw', '\t', '\x1a', '\r']), 200, (bytes) => {
    const { lines, isWhole } = readDeck(dir, bytes);
    expect(readDeck(dir, lines.map((line) => `${line}\n`).join(''))).toEqual({ lines, isWhole: true });
    return isWhole;
  });
});

const le32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const simh = (records) =>
  Buffer.concat(
    records.flatMap((it) =>
      it.length ? [le32(it.length), it, Buffer.alloc(it.length % 2), le32(it.length)] : [le32(0)],
    ),
  );

test('a reel in SIMH format lists as the records and marks that it was made of', () => {
  const dir = temporaryFolder();
  const property = fc.property(fc.array(fc.uint8Array({ maxLength: 200 })), (records) => {
    const listed = [...listReel(placeHolding(dir, simh(records)))];
    expect(listed.map((it) => (it.type === 'mark' ? 0 : it.bytes))).toEqual(records.map((it) => it.length));
  });
  fc.assert(property, cases(200));
});

test('a damaged reel gives no more than it holds, or an error that names it', () => {
  const dir = temporaryFolder();
  const reels = [
    simh([9, 0, 80, 81, 0, 0].map((length) => Buffer.alloc(length, 0x21))),
    Buffer.of(0xc1, 1, 2, 0x8f, 0xc1, 4, 0x8f),
  ];
  holdsFor(fc.oneof(noise, damaged(reels, [le32(0xffffff), le32(0xfffffffe), le32(0x80000009)])), 400, (bytes) => {
    const listed = unlessRefused(() => [...listReel(placeHolding(dir, bytes))], MediaError, /x: \S/);
    expect((listed ?? []).reduce((sum, it) => sum + (it.bytes ?? 1), 0)).toBeLessThanOrEqual(bytes.length);
    return listed !== undefined;
  });
});

test('a damaged script gives steps whose wording reads back as the same steps, or a mistake with its place', () => {
  const site = makeSite();
  const deeds = ({ steps }) => JSON.stringify(steps.map((it) => it.deed));
  holdsFor(damaged(examples('devices', '.bench'), ['"', ',\n', ' * ', '9999', '#']), 300, (bytes) => {
    const script = unlessRefused(() => readScript(decodeText(bytes), 'x', site), ScriptError, /^x:\d+:\d+: \P{Cc}+$/u);
    if (!script) return false;
    const again = [`unit ${script.unit.name}`, ...script.steps.map((it) => it.text)].join('\n');
    expect(deeds(readScript(again, 'x', site))).toBe(deeds(script));
    return true;
  });
});

const assembled = (lines) => assemble(lines.map((text, index) => ({ text, line: index + 1 })));

test('damaged GMAP source gives a program, or errors that name its lines', () => {
  const sources = examples('gmap', '.job').map((deck) => deck.match(/^\$ +GMAP.*\n([\s\S]*?)^\$/m)[1]);
  holdsFor(
    damaged(sources, ['(', '*', '=', ',', '/0', '999999', '\n DUP 2,9\n', '\nM MACRO\n', '\n M\n']),
    150,
    (bytes) => {
      const lines = decodeText(bytes).split('\n');
      const { errors } = assembled(lines);
      expect(errors.filter(({ line, message }) => !(line >= 1 && line <= lines.length && message))).toEqual([]);
      return errors.length === 0;
    },
  );
});

test('any words, written in octal or in decimal, assemble as themselves', () => {
  const words = fc.array(fc.integer({ min: 0, max: 2 ** 35 - 1 }), { minLength: 1 });
  const property = fc.property(words, (values) => {
    const { errors, image } = assembled([...values.flatMap((it) => [` OCT ${it.toString(8)}`, ` DEC ${it}`]), ' END']);
    expect(errors).toEqual([]);
    expect(image.toArray().slice(0o100, 0o100 + 2 * values.length)).toEqual(values.flatMap((it) => [it, it]));
  });
  fc.assert(property, cases(100));
});

const identity = { v: 1, unit: 'MT1', epoch: 1, number: 1 };
const request = { ...identity, issue: 0, at: 0, mount: 0 };
const data = 'ABCDEFZab0+/';
const core = { spans: [{ address: 0, length: 2 }], words: data };
const ending = { ...identity, order: 0, residue: 0, micros: 1, specials: 0, remark: { cause: 'why' } };
const mailboxes = { primary: 1, firstDcw: 2, list: 3, second: 0, operand: 0 };

test.each([
  [connectTopic, { ...request, ioc: 0, turn: 0, mailboxes, readAhead: core }],
  [commandTopic('MT1'), { ...request, orders: [{ opcode: 0o15, count: 1, lengths: [2], data }] }],
  [
    statusTopic,
    {
      ...ending,
      kind: 'answer',
      started: true,
      powerOff: false,
      major: 0,
      substatus: 0,
      lengths: [2],
      characters: 0,
      data,
    },
  ],
  [interruptTopic, { ...ending, kind: 'termination', status1: 0, status2: 0, stores: core }],
  [controlTopic('MT1'), { ...request, kind: 'action', action: { do: 'mount', reel: '00101', fresh: true } }],
  [reportTopic, { ...identity, kind: 'done', result: { reel: '00101' } }],
  [
    stackQuery('CR1').topic,
    {
      v: 1,
      client: 'a',
      number: 1,
      question: { epoch: 1, deck: 'a', name: 'a', offset: 0, bytes: data, last: true, cut: false },
    },
  ],
])('a damaged message on $0.subject is refused, or means the same when it is sent on', ({ schema }, message) => {
  const changed = withFieldChanged([message]).map((it) => Buffer.from(JSON.stringify(it)));
  holdsFor(fc.oneof(noise, damaged([JSON.stringify(message)], ['-', 'e9', '[', '"']), changed), 300, (bytes) => {
    const decoded = unlessRefused(() => decodeMessage(bytes, schema), MessageError, /\S/);
    if (!decoded) return false;
    const sent = encodeMessage(decoded);
    expect(`${encodeMessage(decodeMessage(sent, schema))}`).toBe(`${sent}`);
    return true;
  });
});
