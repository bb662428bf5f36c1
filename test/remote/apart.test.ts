// What one caller types, or one job sends, reaches no other.

import { expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';
import { codeOf, dial, GEROUT, remoteSite, remoteTools, startPrograms } from '../support/remote.ts';
import { sampleCards } from '../support/sample-job.ts';
import { GERELC, numbers } from '../support/slave.ts';

const PUNCH_DECIMAL = 0o120000000000;
const [DISCONNECTED, ANOTHERS] = [2, 0o100];
const AB = codeOf('AB');

test('a line that is kept for the next activity of one job goes to no other job that answers to the same name', () => {
  const heard = [];
  const library = {
    *FIRST(slave) {
      const io = remoteTools(slave);
      yield* io.tell(yield* io.inquire('DESK'), 'FIRST ');
    },
    *NEXT(slave) {
      const io = remoteTools(slave);
      heard.push(['NEXT', (yield* io.ask(yield* io.inquire('DESK'), '?'))[1]]);
    },
    *RIVAL(slave) {
      const io = remoteTools(slave);
      heard.push(['STATUS', yield* io.gerout(0o20, AB)]);
      heard.push(['RIVAL', (yield* io.ask(yield* io.inquire('DESK'), '?'))[1]]);
    },
  };
  const rig = machine({ site: remoteSite(), library });
  const own = rig.submit(
    job('1', '$ PROGRAM FIRST', '$ CONVER', '$ PUNCH OT', '$ DATA IN', sampleCards(200), '$ PROGRAM NEXT'),
  );
  const caller = dial(rig, 'AB', 'DESK');
  caller.expect(/FIRST /);
  caller.say('FOR JOB 1');
  rig.until(() => rig.unit('CP1').connects > 0);
  const rival = rig.submit(job('2', '$ PROGRAM RIVAL'));
  caller.untilHungUp();
  dial(rig, 'CD', 'DESK').say('FOR JOB 2');
  expect(outcomes([...own.wait(), ...rival.wait()])).toEqual(['normal', 'normal']);
  expect(heard).toEqual([
    ['STATUS', ANOTHERS],
    ['NEXT', 'FOR JOB 1\r'],
    ['RIVAL', 'FOR JOB 2\r'],
  ]);
});

/** Issues a remote inquiry, and returns a function that gives the station ID, or 0 until there is one. */
function* startInquiry(io, name) {
  const at = io.words(io.vfd(0, 5, 0), codeOf(name.padEnd(6)));
  yield* io.mme(GEROUT, at);
  return () => io.memory.get(at) % 4096;
}

test("a program's answer to a caller who has left does not go to the next caller with that station ID", () => {
  function* desk(io) {
    const [, typed] = yield* io.ask(yield* io.inquire('DESK'), '?');
    const caller = yield* startInquiry(io, 'DESK');
    const card = io.dcw('A CARD');
    for (const _ of numbers(50)) yield* whenDone(io, yield* io.start('CP', [[PUNCH_DECIMAL, card]]));
    const answer = yield* io.issue(3, AB, io.buffer(`YOU SAID ${typed}`));
    yield* whenDone(io, answer);
    while (caller() === 0) yield* io.mme(GERELC);
    yield* io.tell(caller(), 'WELCOME');
    return io.memory.get(answer) & DISCONNECTED;
  }
  const rig = startPrograms({ DESK: desk }, { cards: ['$ PUNCH CP'] });
  const first = dial(rig, 'AB', 'DESK');
  first.say('SECRET');
  rig.until(() => rig.unit('CP1').connects > 1);
  first.hangUp();
  expect(dial(rig, 'AB', 'DESK').untilHungUp()).toBe('WELCOME');
  expect([outcomes(rig.wait()), rig.results.DESK]).toEqual([['normal'], DISCONNECTED]);
});

function* whenDone(io, status) {
  while ([0, 0o777].includes(io.memory.get(status))) yield* io.mme(GERELC);
}

test('a program that only waits for its next caller gets one with the station ID of the last', () => {
  const rig = startPrograms({
    *DESK(io) {
      for (const greeting of ['ONE', 'TWO']) yield* io.tell(yield* io.inquire('DESK'), greeting);
    },
  });
  const first = dial(rig, 'AB', 'DESK');
  first.expect(/ONE/);
  rig.clock.advance(1000);
  first.hangUp();
  expect(dial(rig, 'AB', 'DESK').untilHungUp()).toBe('TWO');
});

test("a caller who takes a station ID while TSS works for its last user gets nothing of that user's", () => {
  const rig = machine({ site: remoteSite(), attended: true });
  const first = dial(rig, 'AB', 'TSS');
  first.say('$ SNUMB 1', sampleCards(1500), '$ ENDJOB');
  first.expect(/\*.*\*$/s);
  first.say('RUN');
  rig.until(() => rig.executive.space.freeShare < 1);
  first.hangUp();
  const next = dial(rig, 'AB', 'TSS');
  next.say('LIST', 'BYE');
  expect(next.untilHungUp()).toBe('GECOS-III TIME-SHARING, STATION AB. TYPE HELP\r\n*THERE IS NO DECK\r\n*GOODBYE\r\n');
});

test('what a caller has typed ahead goes neither to the next caller on the line nor to the next job', () => {
  const once = function* (io) {
    return (yield* io.ask(yield* io.inquire('DESK'), '?'))[1];
  };
  const rig = startPrograms({ ONE: once, TWO: once });
  const first = dial(rig, 'AB', 'DESK');
  first.send('TAKEN\r\nLEFT OVER\r\nHALF A LI');
  first.untilHungUp();
  dial(rig, 'AB', 'DESK').say('NEW');
  rig.wait();
  expect(Object.values(rig.results).sort()).toEqual(['NEW\r', 'TAKEN\r']);
});
