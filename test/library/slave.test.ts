import { start } from '@gecos/gecos';
import { expect, onTestFinished, test } from 'vitest';
import { job } from '../support/machine.ts';

/** Runs the program, and then a job that shows the installation to be unharmed. */
async function run(program, ...files) {
  const installation = await start({ programs: { P: program } });
  onTestFinished(() => installation.stop());
  const { jobs, paper } = await installation.run(
    job('1', '$ PROGRAM P', files) + job('2', '$ CONVER', '$ SYSOUT OT', '$ DATA IN', 'A'),
  );
  expect(jobs[1].outcome).toBe('normal');
  return { ...jobs[0], paper };
}

test('io writes and reads a tape, and gives the statuses of the reference', async () => {
  const seen = [];
  const { outcome } = await run(function* (slave) {
    // Far more than its memory holds, were each given room of its own.
    for (let count = 1; count <= 30; count++) yield* slave.io('T1', 'WTB', Array(130 * count).fill(count));
    yield* slave.io('T1', 'WTB', 'last one');
    yield* slave.io('T1', 0o550000020001);
    yield* slave.io('T1', 'BSF');
    yield* slave.io('T1', 'BSR');
    for (let reads = 0; reads < 2; reads++) seen.push(yield* slave.io('T1', 'RTB', 10));
  }, '$ TAPE T1,X1D');
  expect(outcome).toBe('normal');
  expect(seen).toMatchObject([
    { major: 0, text: 'LAST ONE', words: [0o432162632046, 0o452520202020] },
    { major: 4, words: [] },
  ]);
});

test('io seeks in a random file', async () => {
  let text = '';
  await run(function* (slave) {
    for (const block of [5, 2]) yield* slave.io('D1', 'WDIC', `BLOCK ${block}`, block);
    ({ text } = yield* slave.io('D1', 'RDIC', 2, 5));
  }, '$ DISC D1,X1R,1R');
  expect(text).toBe('BLOCK 5');
});

test.each(['$ DISC D1', '$ DRUM D1'])(
  'io needs no block for the linked file of %s, and leaves A and Q alone',
  async (card) => {
    const seen = [];
    await run(function* (slave) {
      [slave.a, slave.q] = [5, 6];
      for (const text of ['FIRST', 'SECOND']) yield* slave.io('D1', 'WDIC', text);
      yield* slave.io('D1', 'REW');
      for (let reads = 0; reads < 2; reads++) seen.push((yield* slave.io('D1', 'RDIC', 1)).text);
      seen.push(slave.a, slave.q);
    }, card);
    expect(seen).toEqual(['FIRST', 'SECOND', 5, 6]);
  },
);

test('io asks for the block of a random file', async () => {
  const { message } = await run((slave) => slave.io('D1', 'RDIC', 1), '$ DISC D1,X1R,1R');
  expect(message).toContain('D1 is a random file, so give the block');
});

test('a select sequence that is built by hand gets its courtesy call', async () => {
  const seen = [];
  const { paper } = await run(function* (slave) {
    const halves = (upper, lower) => upper * 2 ** 18 + lower;
    const status = slave.place(2);
    const call = slave.courtesyCall(function* () {
      seen.push(Math.floor(slave.get(status) / 2 ** 30));
      yield* [];
    });
    const list = slave.place([halves(slave.place('BY HAND!1'), 2)]);
    const sequence = slave.place([0o300000000000, halves(slave.place('0000PR'), list), halves(status, call)]);
    seen.push(yield* slave.mme('GEINOS', sequence));
    yield* slave.mme('GEROAD');
  }, '$ PRINT PR');
  expect(seen).toEqual([3, 0o40]);
  expect(paper).toContain('BY HAND\n');
});

test('GEBORT takes its code from Q', async () => {
  const ended = await run(function* (slave) {
    slave.q = 0o2122;
    yield* slave.mme('GEBORT');
  });
  expect(ended).toMatchObject({ outcome: 'aborted', abort: 'AB' });
});

const doing = (act) =>
  function* (slave) {
    yield* act(slave) ?? [];
  };

test.each([
  ['a plain function', () => {}, 'must be a generator'],
  ['an async function', async () => {}, 'must be a generator'],
  ['yield without its star', doing((slave) => [slave.mme('GEROAD')]), 'write yield* before'],
  ['a trap of its own making', doing(() => [{ kind: 'master', task: [] }]), 'yield nothing else'],
  ['an unknown MME', doing((slave) => slave.mme('GEFOO')), "no MME 'GEFOO'; use one of GEINOS,"],
  ['an unknown command', doing((slave) => slave.io('PR', 'constructor')), "no command 'constructor'; use one of REQS,"],
  ['a write of a count', doing((slave) => slave.io('PR', 'WPR', 3)), 'WPR takes words or text to write'],
  ['a write of nothing', doing((slave) => slave.io('PR', 'WPR', '')), 'from 1 to 4096, not 0'],
  ['a read of text', doing((slave) => slave.io('PR', 'RTB', 'X')), 'RTB takes the number of words'],
  ['a long file code', doing((slave) => slave.io('OUT', 'REW')), 'two characters'],
  ['a character that BCD lacks', doing((slave) => slave.io('PR', 'WPR', 'é')), '"é" is not in the GE-600'],
  ['a store past its memory', doing((slave) => slave.set(16384, 0)), 'from 0 to 16383, not 16384'],
  ['a word of 37 bits', doing((slave) => slave.set(0, 2 ** 36)), 'a word must be'],
  ['parameters below its memory', doing((slave) => slave.mme('GEINOS', -1)), 'an address must be'],
])('%s aborts its own job, with the cause', async (_name, program, message) => {
  expect(await run(program, '$ PRINT PR')).toMatchObject({ abort: 'PG', message: expect.stringContaining(message) });
});
