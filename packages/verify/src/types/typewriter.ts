// The rules of docs/devices/typewriter.md.

import { packCodes, toBcd } from '@gecos/ge600';
import { keyboardQuery, newsTopic } from '@gecos/protocol';
import { RuleFailure, RuleSkipped } from '../link/outcomes.ts';
import { type Expected, expectAnswer, expectEqual } from '../trial/expect.ts';
import { arm } from '../trial/faults.ts';
import {
  BAD_OPCODE,
  edited,
  input,
  itemText,
  noData,
  output,
  READY,
  REQUEST_STATUS,
  status,
  text,
} from '../trial/orders.ts';
import { afterBoot, type Profile, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';
import { ALL_CHARACTERS, ESCAPE, IGNORE, paperOf, randomEdited, randomText, several } from './paper.ts';

const [READ, WRITE, ALARM] = [0o03, 0o13, 0o51];

const { move, expectMoved, file, writes, bootRules, questionRules } = paperOf('log', WRITE, itemText);

const DISTRACTED = status(3, 0o10);
const PRINTABLE = ALL_CHARACTERS.replace(/[?!]/g, '');
const READ_LINE = input(READ, 14);
const PROMPT_AND_READ = [output(WRITE, edited('YOUR NAME:')), READ_LINE];

const type = (trial: Trial, line: string, id = `line-${line.length}`): Promise<unknown> =>
  trial.ask(keyboardQuery, { id, line });

const gives = (line: string): Expected => ({
  status: READY,
  data: packCodes(toBcd(line), 0),
  characters: line.length % 6,
});

const attended = (name: string, check: (trial: Trial) => Promise<void>): Rule => ({
  name,
  async check(trial) {
    await trial.boot({ attended: true });
    await check(trial);
  },
});

const writeRules: Rule[] = [
  writes(
    'a write gives each code its character, and leaves the carriage there',
    [output(WRITE, edited(PRINTABLE)), ...move(1)],
    `${PRINTABLE}ITEM01`,
  ),
  writes('a write drops code 17', [output(WRITE, edited('A', IGNORE, 'B'))], 'AB'),
  writes(
    '77 00 to 77 37 give one new line',
    [output(WRITE, edited('A', ESCAPE, 0, 'B', ESCAPE, 5, 'C', ESCAPE, 0o37))],
    'A\nB\nC\n',
  ),
  writes(
    '77 40 to 77 76 go to the next tab stop',
    [output(WRITE, edited('ABC')), output(WRITE, edited(ESCAPE, 0o40, 'D', ESCAPE, 0o76, 'E'))],
    'ABC     D       E',
  ),
  writes(
    'no line ends in blanks',
    [output(WRITE, text('A')), output(WRITE, edited(ESCAPE, 1, ' B  ', ESCAPE, 1))],
    'A\n B\n',
  ),
  writes(
    '77 77 types !, ? and the mark for a blank',
    [output(WRITE, edited(...[ESCAPE, IGNORE, 0o20].flatMap((code) => [ESCAPE, ESCAPE, code])))],
    '!?b',
  ),
  afterBoot('77 77 and any other code is bad format', async (trial) => {
    await trial.connect(output(WRITE, edited('KEPT', ESCAPE, ESCAPE, 'ALOST')), { status: status(3, 0o20) });
    trial.expectFile(file.name(trial.unit), 'KEPT');
  }),
  writes(
    'an escape that the record cuts short is dropped',
    [output(WRITE, text('FIRST', ESCAPE), edited('A'))],
    'FIRSTA',
  ),
  writes('the alarm leaves no mark', [noData(ALARM)], ''),
  afterBoot('a character and the alarm each take 1/15 s', async (trial) => {
    await trial.connect(move(1), { micros: 400_000 });
    await trial.connect(noData(ALARM), { micros: 1e6 / 15 });
  }),
  afterBoot('the news `typed` follows a write', async (trial) => {
    let isTold: true | undefined;
    trial.link.listen(newsTopic, (news) => {
      if (news.kind === 'typed' && news.unit === trial.unit) isTold = true;
    });
    await trial.connect(move(1));
    if (!(await trial.link.reply(trial.unit, () => isTold))) throw new RuleSkipped('the device sends no news');
  }),
];

/** Sends a read that waits, and then a fence with `endRead`. Skips the rule if the read goes on waiting. */
async function endWaitingRead(trial: Trial): Promise<void> {
  const read = trial.command(READ_LINE);
  await trial.request(read, 'working');
  await trial.act({ do: 'fence', through: 0, endRead: read.number });
  const answer = (await trial.repliesTo(read)).find((it) => it.kind === 'answer');
  if (!answer) throw new RuleSkipped('the device ignores `endRead`');
  expectAnswer(trial.type, answer, { status: DISTRACTED });
}

const readRules: Rule[] = [
  afterBoot('a read gives a typed line in capitals, with its characters counted', async (trial) => {
    await type(trial, 'Hello, all');
    await trial.connect(READ_LINE, { ...gives('HELLO, ALL'), lengths: [2] });
  }),
  afterBoot('a line that is read goes on the paper', async (trial) => {
    await type(trial, 'Hello');
    await trial.connect(READ_LINE);
    trial.expectFile(file.name(trial.unit), 'HELLO\n');
  }),
  afterBoot('an unattended read with no line gives an empty one', (trial) => trial.connect(READ_LINE, gives(''))),
  afterBoot('lines that are typed ahead are read oldest first', async (trial) => {
    for (const line of ['ONE', 'THREE']) await type(trial, line);
    for (const line of ['ONE', 'THREE', '']) await trial.connect(READ_LINE, gives(line));
  }),
  afterBoot('an id is typed once', async (trial) => {
    for (let turn = 0; turn < 2; turn++) await type(trial, 'ONCE');
    for (const line of ['ONCE', '']) await trial.connect(READ_LINE, gives(line));
  }),
  afterBoot('a typed line and its id outlive a kill', async (trial) => {
    for (const line of ['ONE', 'THREE']) await type(trial, line);
    await trial.restart();
    await type(trial, 'THREE');
    for (const line of ['ONE', 'THREE', '']) await trial.connect(READ_LINE, gives(line));
  }),
  afterBoot('a repeated read gives the same line, and takes no other', async (trial) => {
    for (const line of ['ONE', 'THREE']) await type(trial, line);
    const read = trial.command(READ_LINE);
    await trial.send(read, gives('ONE'));
    await trial.restart();
    await trial.send(read, gives('ONE'));
    await trial.connect(READ_LINE, gives('THREE'));
  }),
  afterBoot('a line that no read takes raises a special', async (trial) => {
    await type(trial, 'HELLO');
    await trial.link.reply(trial.unit, () => trial.specials().at(0));
    expectEqual('the count of specials', 1, trial.specials().length);
  }),
  afterBoot('a status command gives 00/01 while a line is unread', async (trial) => {
    await type(trial, 'HELLO');
    await trial.connect(REQUEST_STATUS, { status: status(0, 1) });
    await trial.connect(READ_LINE);
    await trial.connect(REQUEST_STATUS, { status: READY });
  }),
  afterBoot('a read after a prompt passes over what was typed ahead', async (trial) => {
    await type(trial, 'AHEAD');
    await trial.connect(PROMPT_AND_READ, gives(''));
    await trial.connect(READ_LINE, gives('AHEAD'));
  }),
  afterBoot("an operator's answer goes once to the read after its prompt", async (trial) => {
    await trial.act({ do: 'answer', prompt: 'name', line: 'SMITH' });
    await trial.connect([output(WRITE, edited('YOUR AGE:')), READ_LINE], gives(''));
    for (const line of ['SMITH', '']) await trial.connect(PROMPT_AND_READ, gives(line));
  }),
  afterBoot('a line that does not fit gives 03/40, and is echoed whole', async (trial) => {
    await type(trial, 'TOO LONG');
    await trial.connect(input(READ, 1), { status: status(3, 0o40), data: text('TOO LO') });
    trial.expectFile(file.name(trial.unit), 'TOO LONG\n');
  }),
  afterBoot('a read of several records is refused with 05/01', (trial) =>
    trial.connect(input(READ, 14, 14), { status: BAD_OPCODE }),
  ),
  attended('an attended read sends `working` at the connect and at each repeat', async (trial) => {
    const read = trial.command(READ_LINE);
    for (let turn = 0; turn < 2; turn++) await trial.request(read, 'working');
  }),
  attended('a line that is typed while a read waits is its answer', async (trial) => {
    const heard = trial.post(trial.command(PROMPT_AND_READ));
    await type(trial, 'SMITH');
    const answer = await trial.link.reply(trial.unit, () => heard().find((it) => it.kind === 'answer'));
    if (!answer) throw new RuleFailure('connect 1', 'an answer once the line is typed', 'none');
    expectAnswer(trial.type, answer, gives('SMITH'));
  }),
  attended('a prompt is typed once, though its read waits through a kill', async (trial) => {
    const command = trial.command(PROMPT_AND_READ);
    await trial.request(command, 'working');
    await trial.restart();
    await trial.request(command, 'working');
    await type(trial, 'SMITH');
    await trial.send(command, gives('SMITH'));
    trial.expectFile(file.name(trial.unit), 'YOUR NAME:SMITH\n');
  }),
  attended('a fence ends a read that waits', async (trial) => {
    await trial.request(trial.command(READ_LINE), 'working');
    await trial.act({ do: 'fence', through: 1 });
    await type(trial, 'LATE');
    await trial.connect(READ_LINE, gives('LATE'));
  }),
  attended('`endRead` ends that read with 03/10, and no later one', async (trial) => {
    await endWaitingRead(trial);
    await trial.request(trial.command(READ_LINE), 'working');
  }),
  attended('`endRead` ends a read that comes after it', async (trial) => {
    await endWaitingRead(trial);
    await trial.act({ do: 'fence', through: 0, endRead: trial.connects + 1 });
    await trial.connect(READ_LINE, { status: DISTRACTED });
  }),
  attended('`endRead` of an earlier connect leaves a read waiting', async (trial) => {
    await trial.connect(REQUEST_STATUS);
    const read = trial.command(READ_LINE);
    await trial.request(read, 'working');
    await trial.act({ do: 'fence', through: 0, endRead: 1 });
    await type(trial, 'SMITH');
    await trial.send(read, gives('SMITH'));
  }),
  ...(
    [
      ['operator-error', 0o04],
      ['operator-distracted', 0o10],
    ] as const
  ).map(([kind, substatus]) =>
    afterBoot(`an ${kind} fault strikes a read, which takes no line`, async (trial) => {
      await arm(trial, kind);
      await type(trial, 'KEPT');
      await trial.connect(move(1), { status: READY });
      await trial.connect(READ_LINE, { status: status(3, substatus) });
      await trial.connect(READ_LINE, gives('KEPT'));
    }),
  ),
];

export const TYPEWRITER: Profile = {
  type: 'typewriter',
  move,
  expectMoved,
  // Blanks at the end of an open line may or may not be in the file yet.
  file: { ...file, read: (trial) => file.read(trial).replace(/ +$/, '') },
  opcodes: [READ, WRITE, ALARM],
  faults: { parity: status(3, 0o02), attention: status(2, 0), inoperative: status(2, 0) },
  rules: [...writeRules, ...readRules, ...bootRules, ...questionRules],
  randomMove(dice) {
    const line = `${randomText(dice, 30)}X`;
    if (dice.between(1, 4) === 1) return { kind: 'type', id: `line-${dice.between(1, 20)}`, line };
    const controls = [[0o01], [0o20], [0o41], [0o77, 0o77], [0o77, 0o20]];
    const write = output(WRITE, ...several(dice, () => edited(...randomEdited(dice, controls))));
    return { kind: 'connect', orders: dice.pick([[write], [write], [READ_LINE], [write, READ_LINE], [noData(ALARM)]]) };
  },
};
