// The rules of docs/devices/card-reader.md, for a reader with no mounted deck. The next card that it reads shows how
// many have moved.

import type { Words } from '@gecos/ge600';
import { type DeckChunk, stackQuery } from '@gecos/protocol';
import { RuleSkipped } from '../link/outcomes.ts';
import { type Expected, expectEqual } from '../trial/expect.ts';
import { input, itemText, joined, READY, REQUEST_STATUS, repeated, status, text, upTo } from '../trial/orders.ts';
import { afterBoot, type Profile, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';
import { binaryCard, FULL_CARD, PUNCH_CODES, rawLine } from './cards.ts';
import { ALL_CHARACTERS, randomText, several } from './paper.ts';

const [BINARY, DECIMAL, MIXED] = [0o01, 0o02, 0o03];
const [HOPPER_EMPTY, LAST_BATCH, INVALID_PUNCH] = [status(2, 0o01), status(2, 0o05), status(3, 0o02)];

/** Returns the one chunk of a whole deck. */
export function chunkOf(
  trial: Trial,
  deck: string,
  bytes: string | Buffer,
  fields: Partial<DeckChunk> = {},
): DeckChunk {
  const base64 = Buffer.from(bytes).toString('base64');
  return { epoch: trial.epoch, deck, name: `${deck}.job`, offset: 0, bytes: base64, last: true, cut: false, ...fields };
}

const stack = (trial: Trial, deck: string, bytes: string | Buffer, fields?: Partial<DeckChunk>): Promise<unknown> =>
  trial.ask(stackQuery, chunkOf(trial, deck, bytes, fields));

const read = (cards: number, opcode = DECIMAL) => input(opcode, ...repeated(cards, 27));
const decimal = (...lines: string[]): Words => joined(lines.map((line) => text(line.padEnd(84))));
const binary = (columns: readonly number[]): Words => binaryCard([...columns, ...repeated(81 - columns.length, 0)]);
const expectCards = (trial: Trial, ...lines: string[]): Promise<unknown> =>
  trial.connect(read(9), { data: decimal(...lines) });
const expectEmpty = (trial: Trial): Promise<unknown> => trial.connect(read(1), { status: HOPPER_EMPTY });

const reads = (name: string, deck: string, cards: number, opcode: number, expected: Expected): Rule =>
  afterBoot(name, async (trial) => {
    await stack(trial, 'deck', deck);
    await trial.connect(read(cards, opcode), expected);
  });

const readRules: Rule[] = [
  reads('read decimal gives each character its code, in 14 words', `${ALL_CHARACTERS}\nEND\n`, 1, DECIMAL, {
    status: READY,
    data: decimal(ALL_CHARACTERS),
  }),
  reads('read binary gives three columns a word, in 27 words', `${rawLine(FULL_CARD)}\n~raw7777\n`, 2, BINARY, {
    data: joined([binary(FULL_CARD), binary([0o7777])]),
  }),
  reads('read binary gives each character its punches', `${ALL_CHARACTERS}\n`, 1, BINARY, {
    data: binary(PUNCH_CODES),
  }),
  reads('read mixed is binary if column 1 has rows 7 and 9', '~raw00051234\nTEXT\n', 2, MIXED, {
    lengths: [27, 14],
    data: joined([binary([0o0005, 0o1234]), decimal('TEXT')]),
  }),
  reads('lower case is read as upper, a tab as blanks, and an empty line as a blank card', 'ab\tc\n\nD\n', 3, DECIMAL, {
    data: decimal('AB      C', '', 'D'),
  }),
  afterBoot("a deck's line ends and encoding make no difference", async (trial) => {
    const utf16 = Buffer.from('\ufeffA\nB\n', 'utf16le');
    const decks = ['A\r\nB\r\n', 'A\rB\r', 'A\nB', '\ufeffA\nB\n', 'A\nB\n\x1a', `A${' '.repeat(90)}\nB\n`];
    for (const [index, deck] of [...decks, utf16, Buffer.from(utf16).swap16()].entries()) {
      await stack(trial, `deck${index}`, deck);
      await expectCards(trial, 'A', 'B');
    }
  }),
  afterBoot('a card is cut to the room for it', async (trial) => {
    await stack(trial, 'deck', 'FIRST CARD\nSECOND CARD\nEND\n');
    await trial.connect(input(DECIMAL, 1, 2), { status: READY, lengths: [1, 2], data: text('FIRST SECOND CARD') });
  }),
  afterBoot('an empty hopper gives 02/01', async (trial) => {
    await trial.connect(REQUEST_STATUS, { status: HOPPER_EMPTY });
    await trial.connect(read(3), { status: HOPPER_EMPTY, residue: 3, lengths: [] });
  }),
  reads("at a deck's end, the residue counts the cards that were not read", 'A\nB\n', 5, DECIMAL, {
    status: LAST_BATCH,
    residue: 3,
    data: decimal('A', 'B'),
  }),
  reads("last batch comes with a deck's last card", 'A\nB\n', 2, DECIMAL, { status: LAST_BATCH, residue: 0 }),
  afterBoot('a line of ~ ends a batch, and the deck goes on', async (trial) => {
    await stack(trial, 'deck', 'A\n~\nB\n');
    const { remark } = await trial.connect(read(3), { status: LAST_BATCH, residue: 2 });
    expectEqual('`remark.deck.ended`', false, remark?.deck?.ended);
    await expectCards(trial, 'B');
  }),
  afterBoot('a command reads from one deck, and decks go in the order of their last chunks', async (trial) => {
    await stack(trial, 'slow', 'A\n', { last: false });
    await stack(trial, 'quick', 'B\n');
    await stack(trial, 'slow', 'C\n', { offset: 2 });
    await expectCards(trial, 'B');
    await expectCards(trial, 'A', 'C');
  }),
  afterBoot('`remark.deck` names the deck and the line', async (trial) => {
    await stack(trial, 'deck', 'A\nB\nC\n');
    for (const line of [1, 3]) {
      const { remark } = await trial.connect(read(2));
      expectEqual('`remark.deck`', { id: 'deck', name: 'deck.job', line, ended: line === 3 }, remark?.deck);
    }
  }),
  afterBoot('a bad card is delivered with 03/02, and counts in the residue', async (trial) => {
    await stack(trial, 'deck', 'A\nB{C\nD\n');
    await trial.connect(read(3), { status: INVALID_PUNCH, residue: 2, data: decimal('A', 'B C') });
    await expectCards(trial, 'D');
  }),
  afterBoot('text past column 80 is a bad card, unless the deck has `cut`', async (trial) => {
    for (const cut of [false, true]) {
      await stack(trial, `deck-${cut}`, `${'X'.repeat(81)}\n`, { cut });
      await trial.connect(read(1), { status: cut ? LAST_BATCH : INVALID_PUNCH, data: decimal('X'.repeat(80)) });
      await trial.act({ do: 'clear' });
    }
  }),
  reads('punches that are no character are a bad card to read decimal', '~raw7777\nA\n', 1, DECIMAL, {
    status: INVALID_PUNCH,
  }),
  reads('the reader does 900 cards a minute', 'A\nB\nC\nD\n', 3, DECIMAL, { micros: 200_000 }),
];

const stackRules: Rule[] = [
  afterBoot('only the last chunk makes a deck readable, and raises a special', async (trial) => {
    await stack(trial, 'deck', 'A\n', { last: false });
    await expectEmpty(trial);
    await stack(trial, 'deck', 'B\n', { offset: 2 });
    await expectCards(trial, 'A', 'B');
    expectEqual('the count of specials', 1, trial.specials().length);
  }),
  afterBoot('a repeated chunk changes nothing', async (trial) => {
    for (let turn = 0; turn < 2; turn++) await stack(trial, 'deck', 'A\n', { last: false });
    for (let turn = 0; turn < 2; turn++) await stack(trial, 'deck', 'B\n', { offset: 2 });
    await expectCards(trial, 'A', 'B');
    await stack(trial, 'deck', 'B\n', { offset: 2 });
    await expectEmpty(trial);
  }),
  afterBoot('a chunk is refused if it names another epoch, leaves a gap or is not base64', async (trial) => {
    for (const [index, fields] of [{ epoch: 2 }, { offset: 9 }, { bytes: '*?*' }].entries())
      await trial.expectRefusal(stackQuery, chunkOf(trial, `deck${index}`, 'A\n', fields));
    await expectEmpty(trial);
  }),
  afterBoot('`withdraw` throws away a deck that is not whole', async (trial) => {
    await stack(trial, 'deck', 'A\n', { last: false });
    await stack(trial, 'deck', '', { offset: 2, last: false, withdraw: true });
    await trial.tryAsking(stackQuery, chunkOf(trial, 'deck', 'B\n', { offset: 2 }));
    await expectEmpty(trial);
  }),
  afterBoot('a stacked deck and its id outlive a kill', async (trial) => {
    await stack(trial, 'first', 'A\n');
    await stack(trial, 'second', 'B\n');
    await trial.restart();
    await stack(trial, 'second', 'B\n');
    await expectCards(trial, 'A');
    await expectCards(trial, 'B');
    await expectEmpty(trial);
  }),
  afterBoot('`clear` drops a deck that has been begun, and no other', async (trial) => {
    await stack(trial, 'first', 'A\nB\n');
    await stack(trial, 'second', 'C\n');
    await trial.connect(read(1));
    for (let turn = 0; turn < 2; turn++) await trial.act({ do: 'clear' });
    await expectCards(trial, 'C');
  }),
  afterBoot('a boot empties the hopper', async (trial) => {
    await stack(trial, 'deck', 'A\n');
    await trial.boot();
    await expectEmpty(trial);
  }),
  afterBoot("a boot that names the last one's decks has moved them under earlier/", async (trial) => {
    await stack(trial, 'deck', 'a\r\n');
    if (!(await trial.boot()).decks?.length) throw new RuleSkipped('the reader keeps no decks through a boot');
    expectEqual(
      'the files in earlier/',
      ['a\r\n'],
      trial.earlierFiles().map((it) => trial.read(it)),
    );
  }),
  {
    name: '`reread` puts back the kept decks that are not finished',
    async check(trial) {
      await trial.boot({ keepsDecks: true });
      for (const deck of ['A', 'B', 'C']) {
        await stack(trial, deck, `${deck}\n`);
        await expectCards(trial, deck);
      }
      await trial.act({ do: 'fence', through: 0, finished: ['A'] });
      const { decks } = await trial.boot({ keepsDecks: true, reread: true, finished: ['C'] });
      if (!decks?.length) throw new RuleSkipped('the reader keeps no decks through a boot');
      await expectCards(trial, 'B');
      await expectEmpty(trial);
    },
  },
  afterBoot('after a fence with `keepsDecks`, a deck that has been read is kept', async (trial) => {
    await trial.act({ do: 'fence', through: 0, keepsDecks: true });
    for (const deck of ['A', 'B']) await stack(trial, deck, `${deck}\n`);
    await expectCards(trial, 'A');
    const { decks = [] } = await trial.boot({ reread: true });
    if (!decks.some(({ id }) => id === 'A')) throw new RuleSkipped('the reader ignores `keepsDecks` in a fence');
    for (const deck of ['A', 'B']) await expectCards(trial, deck);
  }),
  afterBoot('a fence with `listsDecks` names the decks that have not been read to their end', async (trial) => {
    for (const deck of ['A', 'B', 'C']) await stack(trial, deck, `${deck}\n${deck}\n`);
    await expectCards(trial, 'A', 'A');
    await trial.connect(read(1));
    const { decks } = await trial.act({ do: 'fence', through: 0, listsDecks: true });
    if (!decks) throw new RuleSkipped('the reader lists no decks');
    expectEqual(
      '`decks`',
      ['B B.job', 'C C.job'],
      decks.map(({ id, name }) => `${id} ${name}`),
    );
    await expectCards(trial, 'B');
  }),
];

export const CARD_READER: Profile = {
  type: 'card-reader',
  prepare: (trial) => stack(trial, 'items', upTo(70).map(itemText).join('\n')),
  move: (...items) => [input(DECIMAL, ...items.map(() => 1))],
  async expectMoved(trial, items) {
    trial.link.note('(the next card shows how many have been read)');
    await trial.connect(input(DECIMAL, 1), { data: text(itemText(items.length + 1)) });
  },
  opcodes: [BINARY, DECIMAL, MIXED],
  faults: { parity: status(3, 0o04), attention: status(2, 0o20), inoperative: status(2, 0o40) },
  rules: [...readRules, ...stackRules],
  randomMove(dice) {
    const kind = dice.between(1, 6);
    if (kind === 1) return { kind: 'action', action: { do: 'clear' } };
    if (kind > 3)
      return {
        kind: 'connect',
        orders: [input(dice.pick([BINARY, DECIMAL]), ...several(dice, () => dice.between(1, 30)))],
      };
    const lines = several(dice, () => `${randomText(dice, 80)}\n`);
    return { kind: 'stack', id: `deck-${dice.between(1, 1e6)}`, text: lines.join('') };
  },
};
