// .MMTAP: the commands of a tape handler as a program sees them, and the position in the SCT.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { job, machine, outcomes, siteWith } from '../support/machine.ts';
import * as G from '../support/slave.ts';

const { runProgram, statusOf, WTB, RTB, WEF, REW, FSR, BSR, FSF, BSF } = G;
const TAPE = ['$ TAPE MT,X1D,,T1'];

test('records and marks read back as written, and the ends of the reel go to the program', () => {
  const { result } = runProgram(TAPE, function* (io) {
    const seen = [statusOf(yield* io.do('MT', BSR(1)))];
    yield* io.do('MT', WTB, io.dcw([1, 2, 3]));
    yield* io.do('MT', WEF);
    yield* io.do('MT', 0o140000000000, io.dcw([4]));
    yield* io.do('MT', 0o150000101700);
    yield* io.do('MT', REW);
    for (let read = 0; read < 5; read++) {
      const room = io.dcw(3);
      seen.push(`${statusOf(yield* io.do('MT', RTB, room))} ${io.dataOf(room)}`);
    }
    return seen;
  });
  expect(result).toEqual(['5/10', '0/4 1,2,3', '4/23 0,0,0', '0/4 4,0,0', '4/23 0,0,0', '3/2 0,0,0']);
});

test('a request that finds the handler rewinding starts at its special interrupt', () => {
  const { result, returns, unit, trace } = runProgram(TAPE, function* (io, { processor }) {
    const block = io.dcw(4000);
    for (let n = 0; n < 20; n++) yield* io.do('MT', WTB, block);
    const start = processor.machine.clock.now;
    yield* io.do('MT', REW);
    const rewindTook = processor.machine.clock.now - start;
    const status = statusOf(yield* io.do('MT', G.REQS));
    yield* io.do('MT', RTB, block);
    return { rewindTook, status, readTook: processor.machine.clock.now - start };
  });
  // 20 records of 18,000 bytes at 800 an inch, with their gaps, are 462 inches: 1.54 s at 300 inches a second.
  expect(result.rewindTook).toBeLessThan(100_000);
  expect(result.status).toBe('1/1');
  expect(result.readTook).toBeGreaterThan(1_540_000);
  expect(returns('MTIT')).toContain('start-io');
  const reissues = trace.filter((it) => it.routine === 'LINKR' && it.unit === 'MT1');
  expect(reissues.map((it) => it.outcome)).toEqual(['gespeced']);
  expect(unit('MT1').errors).toBe(0);
});

test('a write past the end-of-tape marker is written, once, and says so', () => {
  const site = siteWith({ 'magnetic-tape': { unit: { reelFeet: 1 } }, site: { accounting: { enabled: false } } });
  const { result } = runProgram(
    TAPE,
    function* (io, { unit }) {
      let written = 1;
      while (statusOf(yield* io.do('MT', WTB, io.dcw(Array(320).fill(written)))) !== '3/40') written++;
      const { endOfTape, records } = unit('MT1').sct.tape;
      const room = io.dcw(1);
      yield* io.do('MT', BSR(1));
      yield* io.do('MT', RTB, room);
      return { endOfTape, counted: records === written, last: io.dataOf(room)[0] === written };
    },
    { site },
  );
  expect(result).toEqual({ endOfTape: true, counted: true, last: true });
});

test('after any commands, the SCT has the position that a list of records and marks gives, or says that it is lost', () => {
  const step = fc.constantFrom(
    'write',
    'write',
    'write',
    'mark',
    'read',
    'rewind',
    'fsr',
    'bsr',
    'fsf',
    'bsf',
    'erase',
  );
  const scripts = fc.sample(fc.array(step, { minLength: 20, maxLength: 40 }), { seed: 1, numRuns: 40 });
  const COMMANDS = { mark: WEF, rewind: REW, fsr: FSR(2), bsr: BSR(2), fsf: FSF, bsf: BSF, erase: 0o540000020001 };
  const counts = { known: 0, lost: 0 };
  const wrong = [];
  const library = {
    *WALK(slave) {
      const io = G.slaveTools(slave);
      const dcw = io.dcw(5);
      const { sct } = rig.executive.jobs.active.find((it) => it.process?.code === slave).plan.resources[0];
      const tape = [];
      let at = 0;
      const pass = (way, most) => {
        for (let n = 0; n < most && (way > 0 ? at < tape.length : at > 0); n++) {
          at += way;
          if (tape[way > 0 ? at - 1 : at] === 'mark') return;
        }
      };
      for (const name of scripts.pop()) {
        yield* name === 'write' || name === 'read'
          ? io.do('MT', name === 'read' ? RTB : WTB, dcw)
          : io.do('MT', COMMANDS[name]);
        if (['write', 'mark', 'erase'].includes(name)) tape.length = at;
        if (name === 'write' || name === 'mark') at = tape.push(name);
        if (name === 'rewind') at = 0;
        const move = { read: [1, 1], fsr: [1, 2], bsr: [-1, 2], fsf: [1, Infinity], bsf: [-1, Infinity] }[name];
        if (move) pass(...move);
        const behind = tape.slice(0, at);
        const model = [behind.filter((it) => it === 'mark').length, at - 1 - behind.lastIndexOf('mark')];
        const { files, records, lost } = sct.tape;
        counts[lost ? 'lost' : 'known']++;
        if (files !== model[0] || (!lost && records !== model[1])) wrong.push({ name, model, files, records });
      }
    },
  };
  const rig = machine({ library });
  const reports = rig.run(...scripts.map(() => job('W', '$ PROGRAM WALK', '$ TAPE MT,X1R')));
  expect(new Set(outcomes(reports))).toEqual(new Set(['normal']));
  expect(wrong).toEqual([]);
  expect(counts.known).toBeGreaterThan(3 * counts.lost);
});

test('two handlers work at once over the crossbarred channels, and a third waits for either', () => {
  const cards = ['$ TAPE AA,X1R', '$ TAPE BB,X2R', '$ TAPE CC,X3R'];
  const { connects } = runProgram(cards, function* (io) {
    for (const [file, words] of [
      ['AA', 4000],
      ['BB', 1000],
      ['CC', 10],
    ])
      yield* io.start(file, [[WTB, io.dcw(words)]]);
  });
  const writes = connects.filter((it) => Math.floor(it.mailboxes.primary / 2 ** 30) === 0o15);
  // The device is in bits 6-11 of the primary mailbox, and the channel in bits 12-17.
  expect(writes.map((it) => it.mailboxes.primary)).toEqual([0o150102000000, 0o150203000000, 0o150303000000]);
  expect(writes[1].at - writes[0].at).toBeLessThan(1000);
  // 4,500 bytes at 120,000 a second.
  expect(writes[2].at - writes[1].at).toBeGreaterThan(37_500);
});

test('a tape takes no multirecord command', () => {
  expect(runProgram(TAPE, (io) => io.do('MT', G.multi(WTB, 1), io.dcw(1))).outcome).toBe('K8');
});
