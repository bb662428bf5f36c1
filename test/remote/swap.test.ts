// .MSWAP and SWAP: a program that waits on a terminal gives its core to another.

import { expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';
import { reelItems } from '../support/reels.ts';
import { BREAK, dial, remoteSite, remoteTools, startPrograms } from '../support/remote.ts';
import { numbers } from '../support/slave.ts';

/** More than half of the core that jobs can have. */
const BIG = '$ LIMITS ,150K';
const punch = (snumb, ...limits) => job(snumb, '$ CONVER', limits, '$ PUNCH OT', '$ DATA IN', ...Array(100).fill('A'));

/** It keeps a sum in its memory, and a pattern at the far end of it. */
const adder = (name) =>
  function* (io) {
    const sum = io.words(0);
    io.memory.setAll(io.memory.length - 3, [1, 2, 3]);
    const station = yield* io.inquire(name);
    for (;;) {
      const [status, text] = yield* io.ask(station, `${io.memory.get(sum)}? `);
      if (status !== 4) return [status, ...io.read(io.memory.length - 3, 3)];
      io.memory.set(sum, io.memory.get(sum) + Number(text));
    }
  };

const programOf = (rig, snumb) => rig.executive.jobs.active.find((it) => it.snumb === snumb)?.process?.program;
const rejections = ({ connects }) =>
  connects.filter(
    ({ unit, readAhead }) => unit === 'DN1' && readAhead.words.length > 0 && readAhead.words.character(11) === 0o12,
  );

function swappedOut(options = {}) {
  const rig = startPrograms({ ADD: adder('ADD') }, { cards: [BIG], ...options });
  const caller = options.isCalled === false ? undefined : dial(rig, 'AB', 'ADD');
  caller?.say('5');
  caller?.expect(/5\? /);
  rig.until(() => programOf(rig, 'ADD')?.waiting);
  const [report] = rig.submit(punch('1', BIG)).wait();
  expect([report.outcome, programOf(rig, 'ADD').isSwapped]).toEqual(['normal', true]);
  return { ...rig, caller };
}

test('input for a program that is on the drum is rejected, and accepted on a retry when it is back', () => {
  const rig = swappedOut();
  expect(rig.unit('DR1').connects).toBe(Math.ceil((151 * 1024) / 3840));
  expect(rig.type('STATUS', /ADD/)).toContain('JOB ADD RUNNING, SWAPPED OUT');
  rig.caller.say('7', '30');
  expect(rig.caller.expect(/42\? /)).toBe('12? 42? ');
  expect(rejections(rig).length).toBeGreaterThan(0);
  rig.caller.hangUp();
  expect([outcomes(rig.wait()), rig.results.ADD]).toEqual([['normal'], [2, 1, 2, 3]]);
  rig.expectIdle();
});

test('it comes back wherever there is room, and does not wait for its old place', () => {
  const rig = swappedOut();
  const before = programOf(rig, 'ADD').lal;
  const other = rig.submit(punch('2'));
  rig.until(() => programOf(rig, '2'));
  rig.caller.say('1');
  rig.caller.expect(/6\? /);
  expect([programOf(rig, 'ADD').lal - before, other.jobs()[0].state]).toEqual([9 * 1024, 'running']);
});

test('SWAP connects a terminal that calls while the program that inquired is out', () => {
  const rig = swappedOut({ isCalled: false });
  expect(dial(rig, 'AB', 'ADD').expect(/\? /)).toBe('0? ');
  expect(rig.returns('SWAP')).toEqual(['in-core']);
});

test.each([
  ['a hang-up', (caller) => caller.hangUp(), 2],
  ['a break', (caller) => caller.send(BREAK), 1],
])('%s brings it back for its status', (_name, act, status) => {
  const rig = swappedOut();
  act(rig.caller);
  expect([outcomes(rig.wait()), rig.results.ADD]).toEqual([['normal'], [status, 1, 2, 3]]);
});

test('the operator can abort it while it is out', () => {
  const rig = swappedOut();
  rig.type('ABORT ADD', null);
  expect([outcomes(rig.wait()), rig.caller.untilHungUp()]).toEqual([['X2'], '']);
  rig.expectIdle();
});

test('two programs that cannot both be in core take turns, and no input is lost', () => {
  const rig = startPrograms({ ONE: adder('ONE'), TWO: adder('TWO') }, { cards: [BIG] });
  const callers = [dial(rig, 'AA', 'ONE'), dial(rig, 'BB', 'TWO')];
  for (const n of numbers(6)) {
    for (const caller of callers) caller.say(`${n}`);
    for (const caller of callers) caller.expect(new RegExp(`(^| )${(n * (n + 1)) / 2}\\? `));
  }
  for (const caller of callers) caller.hangUp();
  expect(outcomes(rig.wait())).toEqual(['normal', 'normal']);
  expect(rig.trace.filter((it) => it.routine === '.MSWAP').length).toBeGreaterThan(5);
});

test('without a drum, or with one that has failed, a disc takes the program', () => {
  const site = remoteSite();
  const noDrum = swappedOut({ site: { ...site, subsystems: site.subsystems.filter((it) => it.type !== 'drum') } });
  const badDrum = swappedOut({ faults: [{ target: 'DR1', kind: 'inoperative', after: 3 }] });
  for (const { caller } of [noDrum, badDrum]) {
    caller.say('1');
    expect(caller.expect(/\? /)).toBe('6? ');
  }
});

test('a program that cannot be read back is aborted', () => {
  const rig = swappedOut({ faults: [{ target: 'DR1', kind: 'inoperative', after: 45 }] });
  rig.caller.say('1');
  expect(rig.wait()[0].message).toMatch(/abort EP: .*cannot be swapped back from DR1/);
  rig.expectIdle();
});

test('a program is swapped out when the last of its other I/O ends while it waits', () => {
  const rig = startPrograms(
    {
      *ADD(io) {
        const station = yield* io.inquire('ADD');
        yield* io.issue(4, station, io.buffer('? ', io.slave.reserve(31)));
        yield* io.tell(station, 'X'.repeat(1000));
      },
    },
    { cards: [BIG] },
  );
  const other = rig.submit(punch('1', BIG));
  rig.until(() => rig.console().some((line) => line.includes('WAITS FOR')));
  dial(rig, 'AB', 'ADD');
  rig.clock.advance(600_000);
  expect(outcomes(other.jobs())).toEqual(['normal']);
});

/** A snaps `words` words and is swapped out. B fills the same core. The drum dies as A is read back. */
function failSwapIn(words, fill) {
  const library = {
    *A(slave) {
      const io = remoteTools(slave);
      for (let at = 0; at < words; at++) io.memory.set(1024 + at, at);
      yield* io.mme(5, io.words(1024 * 2 ** 18 + 2 ** 16 + words));
      yield* io.inquire('A');
    },
    *B(slave) {
      for (let at = 64; at < 2048; at++) slave.memory.set(at, fill);
      yield* [];
    },
  };
  const faults = [{ target: 'DR1', kind: 'inoperative', after: Math.ceil((151 * 1024) / 3840) }];
  const rig = machine({ site: remoteSite(), attended: true, library, faults });
  const deck = rig.submit(job('A', '$ PROGRAM A', '$ LIMITS ,150K'));
  const program = () => rig.executive.jobs.active[0]?.process?.program;
  rig.until(() => program()?.waiting && !program().isBusy);
  rig.submit(job('B', '$ PROGRAM B', '$ LIMITS ,150K')).wait();
  expect(program().isSwapped).toBe(true);
  dial(rig, 'AB', 'A');
  return { rig, deck };
}

test('a job that has printed a block ends when it cannot be swapped back', () => {
  const { rig, deck } = failSwapIn(400, 0);
  expect(outcomes(deck.wait())).toEqual(['EP']);
  rig.expectIdle();
});

test('the dump of such a job has nothing of the one that had its core', () => {
  const pattern = 0o123456701234;
  const { rig, deck } = failSwapIn(8, pattern);
  expect(outcomes(deck.wait())).toEqual(['EP']);
  rig.stop();
  const words = reelItems(rig.bytes('reels/ACCT1.tap')).flat();
  expect(words.length).toBeGreaterThan(20);
  expect(words).not.toContain(pattern);
});
