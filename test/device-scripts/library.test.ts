import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openBench } from '../../services/gecos/src/library/bench.ts';
import { temporaryFolder } from '../support/folders.ts';
import { inRepository } from './support.ts';

async function open(unit, options = {}) {
  const bench = await openBench(unit, options);
  onTestFinished(() => bench.close());
  return bench;
}

test('a record survives a restart, and comes back as words and as text', async () => {
  const tape = await open('MT1');
  await tape.run('mount 00101 \n write binary "HELLO!" \n restart \n space back');
  expect(await tape.send('read binary')).toMatchObject({
    status: 'ready',
    substatus: 0o04,
    records: [[0o302543434677]],
    text: ['HELLO!'],
  });
  expect(await tape.send('read binary')).toMatchObject({ status: 'blank tape', major: 3, residue: 1, records: [] });
});

test('a connect that is repeated after a restart punches one card', async () => {
  const out = temporaryFolder();
  const punch = await open('CP1', { out });
  await punch.run('punch decimal "ONCE"');
  await punch.run('restart \n repeat \n fence \n repeat \n expect no answer');
  expect(readFileSync(join(out, 'CP1.deck'), 'utf8')).toBe('ONCE\n');
  await expect(openBench('CP1', { out })).rejects.toThrow(/in use/);
});

test('calls that are not awaited take their turns, past one that fails, and closing waits for them', async () => {
  const printer = await open('PR1');
  const calls = [
    printer.send('print "A"'),
    printer.send('ready'),
    printer.run('print "B"\nexpect paper "A" LF "B" LF'),
  ];
  const closed = printer.close();
  expect((await Promise.allSettled(calls)).map((it) => it.reason?.name)).toEqual([undefined, 'ScriptError', undefined]);
  await closed;
  await expect(printer.send('REQS')).rejects.toThrow('the device test is closed');
});

test("the docs' script passes", async () => {
  const [, unit, script] = readFileSync(inRepository('docs/bench.md'), 'utf8').match(/^unit (\w+)\n([^`]+)/m);
  await expect((await open(unit)).run(script)).resolves.toBeUndefined();
});

test.each([
  ['PR1', 'fault inoperative\nREQS\nexpect check\nready\nexpect error "inoperative"\nboot\nREQS\nexpect ready'],
  ['PR1', 'fault power-off after 1\nREQS\nREQS\nexpect power off, 02/00\nready\nREQS\nexpect started'],
  ['PR1', 'fault busy\nREQS\nexpect busy\nwait 249 ms\nREQS\nexpect busy\nexpect special, time 250.000 ms, no special'],
  ['PR1', `${'print 64 * "" 136 * "X"\n'.repeat(60)}expect paper ${`"${'X'.repeat(136)}" LF `.repeat(60)}`],
  ['TY1 attended', 'read\nexpect operator distracted'],
  ['TY1', 'type "{"\nexpect error\nread\nexpect words 0, no data'],
  [
    'CR1',
    `deck ${`"${'A'.repeat(80)}",`.repeat(2000)}"B"\n${'RCD 50 cards\n'.repeat(40)}RCD\nexpect last batch, data card "B"`,
  ],
  ['CP1', 'expect no cards\nWCD " ", "a"\nWCB binary card "B"\nexpect cards "", card "A ", "B"\nboot\nexpect no cards'],
  ['MT1', 'mount A\nfault parity\nWTB "A"\nexpect lateral parity\nunload\nexpect reel flagged "A"'],
  ['MT1', 'mount A 1 feet\nWTB 4096 * 000000000000\nexpect end of tape\nunload\nexpect no special'],
])('%# what a %s does as its page says passes', async (unit, script) => {
  await expect((await open(unit)).run(script)).resolves.toBeUndefined();
});

describe('every expectation can fail', () => {
  const card = 'deck "HELLO THERE", "B"\nRCD 2 words\nexpect';
  const came = 'got ready (00/00), words 2, took 66.667 ms';
  test.each([
    ...['jam', '00/01', 'attention', 'power off', 'refused', 'residue 1', 'characters 2', 'words 14', 'words 2 2'],
    ...['took 66.6 ms', 'cause "x"', 'working', 'no answer'],
  ])('%s', async (clause) => {
    await expect((await open('CR1')).run(`${card} ${clause}`)).rejects.toThrow(`script:3: expected ${clause}; ${came}`);
  });

  test.each([
    [
      'CR1',
      `${card} data "HELLO THER"`,
      'expected 633025512020 "THER" at word 2 of record 1; got 633025512520 "THERE"',
    ],
    ['CR1', `${card} data "HELLO"`, 'expected the end of the record at word 2 of record 1; got 633025512520'],
    ['CR1', `${card} data "HELLO THERE", "B"`, 'expected 2 records; got 1 record'],
    ['CR1', `${card} no data`, 'expected no data; got 1 record'],
    ['CR1', `${card} time 1 s`, 'expected time 1 s; got time 66.667 ms'],
    ['CR1', `${card} special`, 'expected special; got none'],
    ['CR1', 'ready\nexpect no special', 'expected no special; got one at 0 us'],
    ['CR1', 'RCD\nexpect residue 1', 'script:1: expected ready, since no status is named; got hopper empty'],
    ['CR1', 'ready\nexpect error', 'expected error; got no error'],
    ['TY1', 'type "{"', 'expected it to be done; got error "'],
    ['TY1', 'type "{"\nexpect error "jam"', 'expected error "jam"; got error "'],
    ['PR1', 'print "A", "B"\nexpect paper "A" LF "C" LF', 'expected paper "C" LF from line 2 on; got "B" LF'],
    ['CP1', 'WCD "A", "B"\nexpect cards "A", "C"', 'expected "C" at card 2 of CP1.deck; got "B"'],
    ['CP1', 'WCD "A"\nexpect cards "A"\nexpect cards "A"', '"A" at card 2 of CP1.deck; got the end of the deck'],
    ['CP1', 'WCD "A"\nexpect no cards', 'expected the end of the deck at card 1 of CP1.deck; got "A"'],
    ['PT1', 'punch double frames "AB"\nexpect frames 101 103', 'expected 103 at frame 2 of PT1.ptp; got 102'],
    ['PT1', 'punch double frames 000\nexpect no frames', 'expected the end of the tape at frame 1 of PT1.ptp; got 000'],
    ['MT1', 'expect blank reel', 'expected a reel; got none, as none has been mounted'],
    ['MT1', 'mount A\nWEF\nexpect blank reel', 'expected the end of the reel at item 1 of reel A; got a mark'],
    ['MT1', 'mount A\nWEF\nexpect reel mark, mark', 'expected a mark at item 2 of reel A; got the end of the reel'],
    [
      'MT1',
      'mount A\nWTB "A"\nexpect reel flagged "A"',
      'a flagged record 212020202020 "A" at item 1 of reel A; got a r',
    ],
    ['MT1', 'mount A\nWTB "SIXSIXA"\nexpect reel "SIXSIXB"', '"B" at word 2 of item 1 of reel A; got 212020202020 "A"'],
    ['PR1', 'print "A"\nexpect paper ""', 'expected paper ""; got "A" LF'],
  ])('%#', async (unit, script, message) => {
    const failure = (await open(unit)).run(script);
    await expect(failure).rejects.toThrow(message);
    await expect(failure).rejects.toHaveProperty('name', 'ExpectationError');
  });
});
