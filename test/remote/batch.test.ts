// Remote GEIN and GEOUT, from a batch station's side of the line.

import { expect, test } from 'vitest';
import { job, machine } from '../support/machine.ts';
import { accountingReels } from '../support/reels.ts';
import { BREAK, dial, listingOf, remoteSite } from '../support/remote.ts';
import { sampleCards } from '../support/sample-job.ts';
import { GEINOS, numbers } from '../support/slave.ts';

const list = (snumb, cards) => job(snumb, '$ CONVER', '$ SYSOUT OT', '$ DATA IN', cards);
const slow = (snumb) => job(snumb, '$ CONVER', '$ PUNCH OT', '$ DATA IN', Array(600).fill('A'));
const deckLines = (text, name = 'my.job') => [
  `DECK ${name}`,
  ...text
    .trimEnd()
    .split('\n')
    .map((card) => `C ${card}`),
  'END',
];

function station(rig, id) {
  const caller = dial(rig, id, 'BATCH', { type: 'GE-115' });
  caller.expect(/READY\r\n/);
  const ask = (...lines) => {
    caller.say(...lines);
    return caller
      .expect(/^(MORE|END|NONE|ACCEPTED|TERMINATED ...)\r\n/m)
      .trimEnd()
      .split('\r\n')
      .filter((it) => it !== 'WAIT');
  };
  /** One job's lines, and its last words. */
  function fetch() {
    const answers = [];
    while (answers.at(-1) !== 'END' && answers.at(-1) !== 'NONE') answers.push(...ask('OUTPUT'));
    const printed = answers.filter((it) => it.startsWith('P ')).map((it) => it.replace(/^P \d+ ?/, ''));
    return { printed, last: answers.filter((it) => !/^(P |MORE)/.test(it)) };
  }
  return Object.assign(caller, { ask, fetch, submit: (text) => ask(deckLines(text)) });
}

const start = (options = {}) => machine({ site: remoteSite(), attended: true, ...options });

test('three stations send decks at once, and each gets the listing that the site would have printed', () => {
  const decks = ['1', '2', '3'].map((snumb) => list(snumb, sampleCards(150 * snumb)));
  const rig = start();
  const stations = ['AA', 'BB', 'CC'].map((id) => station(rig, id));
  for (const [at, it] of stations.entries()) it.say(deckLines(decks[at]));
  rig.until(() => [...rig.executive.ios.network.stations.values()].every((line) => line.mode === 5));
  for (const it of stations) it.expect(/ACCEPTED\r\n/);

  for (const [at, it] of stations.entries()) {
    const local = machine();
    local.run(decks[at]);
    const { printed, last } = it.fetch();
    expect(printed).toEqual(listingOf(local));
    expect(last).toEqual([expect.stringMatching(new RegExp(`^T \\*END ${at + 1} NORMAL - R\\d 0$`)), 'END']);
    expect(it.ask('OUTPUT')).toEqual(['NONE']);
  }
  rig.expectIdle();
  // Whether a station is told to wait, with 23, depends on when its job ends.
  const operations = rig.returns('GROUT').filter((it) => it !== '23');
  expect([rig.read('PR1.txt'), operations.sort().join(' ')]).toEqual(['', '05 10 12 13 14 15 16']);
});

test('a station is told to wait for a job that has not ended, and a break ends the wait', () => {
  const rig = start();
  const it = station(rig, 'AB');
  it.submit(slow('1'));
  it.say('OUTPUT');
  it.expect(/WAIT\r\n/);
  it.send(BREAK);
  expect(it.expect(/\n/)).toBe('NONE\r\n');
  expect(it.fetch().printed).toContain('THE JOB ENDED NORMALLY');
  expect(rig.returns('GROUT')).toContain('23');
});

test('a backspace sends the last block again', () => {
  const it = station(start(), 'AB');
  it.submit(list('1', sampleCards(100)));
  const [first, second] = [it.ask('OUTPUT'), it.ask('OUTPUT')];
  expect([it.ask('BACK'), it.ask('BACK')]).toEqual([second, second]);
  expect([first, second]).not.toContainEqual(it.ask('OUTPUT'));
});

test('output is kept for a station that hangs up, in the order of its jobs, until it has had all of it', () => {
  const rig = start();
  const first = station(rig, 'AB');
  first.submit(slow('1'));
  first.submit(list('2', ['SECOND']));
  const [line] = first.ask('OUTPUT');
  first.hangUp();
  expect(station(rig, 'CD').ask('OUTPUT')).toEqual(['NONE']);
  const again = station(rig, 'AB');
  expect(again.ask('STATUS')).toEqual(['T 1 NORMAL, OUTPUT READY', 'T 2 NORMAL, OUTPUT READY', 'END']);
  expect(again.ask('OUTPUT')[0]).toBe(line);
  expect([again.fetch().last[0], again.fetch().printed.at(-1)]).toEqual([expect.stringMatching(/END 1 /), 'SECOND']);
  expect(again.ask('STATUS')).toEqual(['T NO JOBS', 'END']);
});

test("a station can abort its own job, and not another's", () => {
  const rig = start();
  const [owner, other] = [station(rig, 'AB'), station(rig, 'CD')];
  owner.submit(slow('1'));
  rig.until(() => rig.unit('CP1').connects > 0);
  expect(owner.ask('STATUS')).toEqual(['T 1 RUNNING', 'END']);
  expect(other.ask('ABORT 1')[0]).toMatch(/CD HAS NO JOB 1/);
  expect(owner.ask('ABORT 1')).toEqual(['T 1 IS BEING ABORTED', 'END']);
  expect(owner.fetch().last[0]).toMatch(/^T \*END 1 ABORTED X2 /);
});

test('a mistake rejects its job with the name and the line of the file at the station', () => {
  const rig = start();
  const it = station(rig, 'AB');
  const cards = (text) => deckLines(text).slice(1, -1);
  it.ask(
    'DECK Paie é.job',
    'GAP',
    cards(job('1', '$ WHAT')),
    cards(list('2', ['A{'])),
    cards(list('3', ['GOOD'])),
    'END',
  );
  const lasts = numbers(3).map(() => it.fetch().last[0].split(' ')[3]);
  const messages = rig.executive.jobs.decks.get('R1').jobs.map((report) => report.message?.split(': ')[0]);
  expect(lasts).toEqual(['REJECTED', 'REJECTED', 'NORMAL']);
  expect(messages).toEqual([expect.stringMatching(/^Paie .*\.job:4$/), expect.stringMatching(/\.job:11/), undefined]);
});

test.each([
  ['hangs up', (_rig, it) => it.hangUp()],
  ['loses its DATANET-30', (rig) => rig.kill('datanet-30')()],
])('a deck from a station that %s half way is thrown away', (_name, cut) => {
  const rig = start();
  const it = station(rig, 'AB');
  it.say(deckLines(list('1', sampleCards(500))).slice(0, 300));
  rig.until(() => rig.executive.space.freeShare < 1);
  cut(rig, it);
  expect(station(rig, 'AB').ask('OUTPUT')).toEqual(['NONE']);
  rig.clock.advance(10_000);
  rig.expectIdle();
  expect(rig.executive.jobs.decks.size).toBe(0);
});

test('input is terminated when the discs are short of room, and the station can go on', () => {
  const site = remoteSite(1, { disc: { units: [{ name: 'DS1', modules: 1 }] } });
  const rig = start({ site });
  const it = station(rig, 'AB');
  // Three quarters of 240 links hold 45,360 cards.
  expect(it.submit(list('1', 'C\n'.repeat(46_000).trimEnd()))).toEqual(['TERMINATED DSK']);
  expect(it.submit(list('2', ['SMALL']))).toEqual(['ACCEPTED']);
  expect([it.fetch().printed.at(-1), rig.returns('GROUT').includes('11')]).toEqual(['SMALL', true]);
  rig.expectIdle();
});

test('listings that nobody fetches are printed at the site once 128 are held', () => {
  const rig = start();
  const it = station(rig, 'AB');
  it.submit(
    numbers(130)
      .map((n) => job(`${n}`))
      .join(''),
  );
  rig.until(() => rig.executive.jobs.decks.get('R1')?.jobs[129]?.state === 'ended');
  expect(rig.lines('PR1').filter((line) => line.startsWith('SNUMB'))).toEqual(['SNUMB 129   TEST', 'SNUMB 130   TEST']);
  expect(
    numbers(129)
      .map(() => it.fetch().last[0])
      .at(-1),
  ).toBe('T ITS LISTING WAS PRINTED AT THE SITE');
});

/** Gives the station, once its jobs have ended. */
function leaveListings(rig, jobs) {
  const it = station(rig, 'AB');
  it.submit(jobs.join(''));
  rig.until(() => rig.executive.jobs.decks.get('R1')?.jobs[jobs.length - 1]?.state === 'ended');
  return it;
}

test('a stop prints the listings that no station has had all of, as the site would have', () => {
  const jobs = ['1', '2', '3'].map((snumb) => list(snumb, sampleCards(150)));
  const rig = start();
  const it = leaveListings(rig, jobs);
  it.fetch();
  it.ask('OUTPUT');
  const local = machine();
  local.run(...jobs.slice(1));

  expect(rig.stop()).toBeUndefined();
  expect(rig.read('PR1.txt')).toBe(local.read('PR1.txt'));
  expect(rig.console()).toContain('PR1 GETS 2 LISTINGS THAT NO STATION FETCHED');
});

test('a stop prints them on a new page when it has cut a listing short, and waits for no printer of 1968', () => {
  const rig = start();
  leaveListings(rig, [list('1', sampleCards(3000))]);
  rig.submit(list('2', Array(1000).fill('LOCAL')));
  rig.until(() => rig.lines('PR1').includes('LOCAL'));
  const startMs = rig.clock.now();

  expect(rig.stop()).toBeUndefined();
  // At 1,200 lines a minute it would be 150 seconds.
  expect(rig.clock.now() - startMs).toBeLessThan(1000);
  expect(rig.lines('PR1').slice(-3000)).toEqual(sampleCards(3000));
  expect(rig.read('PR1.txt').slice(rig.read('PR1.txt').lastIndexOf('LOCAL'))).toMatch(/^LOCAL\n\f/);
});

test.each(['attention', 'parity', 'lost-interrupt'])('a stop prints each of their lines once after %s', (kind) => {
  const rig = start({ faults: [{ target: 'PR1', kind, after: 1 }] });
  leaveListings(rig, [list('1', sampleCards(150))]);
  expect(rig.stop()).toBeUndefined();
  expect(rig.director.log.after(0)).toHaveLength(1);
  expect(rig.lines('PR1').slice(-151)).toEqual(['THE JOB ENDED NORMALLY', ...sampleCards(150)]);
});

test('a stop gives back the printer that it has borrowed for them', () => {
  const rig = start({ faults: [{ target: 'PR1', kind: 'inoperative' }] });
  leaveListings(rig, [list('1', sampleCards(150))]);
  expect(rig.stop()).toBeUndefined();
  expect(rig.lines('PR2').slice(-150)).toEqual(sampleCards(150));
  expect(rig.processor.executive.peripherals.isAssigned(rig.unit('PR2').sct)).toBe(false);
});

test('a stop that cannot print them says how many are lost', () => {
  const rig = start({
    faults: [
      { target: 'PR2', kind: 'inoperative' },
      { target: 'PR1', kind: 'inoperative', after: 1 },
    ],
  });
  leaveListings(rig, [job('1'), job('2'), job('3')]);
  expect(rig.stop()).toMatch(/^2 listings that no station fetched could not be printed on PR2: \w/);
});

test.each(['bad-icm', 'parity', 'lost-interrupt'])('%s changes nothing in a deck or its listing', (kind) => {
  const rig = start({
    faults: [
      { target: 'DN1', kind, rate: 0.15 },
      { target: 'disc', kind: 'parity', rate: 0.1 },
    ],
  });
  const cards = sampleCards(200);
  const stations = ['AA', 'BB'].map((id) => station(rig, id));
  for (const it of stations) it.say(deckLines(list('1', cards)));
  for (const it of stations) it.expect(/ACCEPTED\r\n/);
  for (const it of stations) expect(it.fetch().printed.slice(-201)).toEqual(['', ...cards]);
});

test('a stop that comes as GEOT is about to make a request still prints the held listing', () => {
  const rig = start({ site: remoteSite(1, { site: { accounting: { enabled: false } } }) });
  leaveListings(rig, [list('1', ['HELD'])]);
  rig.submit(list('2', Array(600).fill('A')));
  const { geot } = rig.processor.programs;
  const { console: typed } = rig.executive;
  const isAboutToRequest = () => geot.code.level.trap?.number === GEINOS && geot.program.outstanding === 0;
  while (!isAboutToRequest() || typed.typewriters[0].backlog > 0) rig.clock.step();
  expect([rig.stop(), rig.lines('PR1').at(-1)]).toEqual([undefined, 'HELD']);
});

test('a station that hangs up straight after the end of a listing gets it again, and one that speaks does not', () => {
  const rig = start();
  const first = leaveListings(rig, [list('1', ['KEPT'])]);
  first.fetch();
  first.hangUp();
  const again = station(rig, 'AB');
  expect([again.fetch().printed.at(-1), again.ask('OUTPUT')]).toEqual(['KEPT', ['NONE']]);
});

test('a line that was sent ahead does not give up a listing that is still on a full wire', () => {
  const rig = start();
  const it = leaveListings(rig, [list('1', ['KEPT'])]);
  it.onHeard = () => {
    it.isFull = it.heard.includes('\r\nEND\r\n');
  };
  it.say(Array(6).fill('OUTPUT'));
  rig.clock.advance(20_000);
  expect([it.isFull, rig.processor.programs.stations.listings.length]).toEqual([true, 1]);
  it.onHeard = undefined;
  it.readAgain();
  it.expect(/NONE/);
  expect(rig.processor.programs.stations.listings).toEqual([]);
});

/** The SNUMB of each job that the station is given, until there are no more. */
function snumbs(it, request, ...afterEach) {
  const seen = [];
  for (let answer = it.ask(request); answer[0] !== 'NONE'; answer = it.ask(request)) {
    if (answer.at(-1) !== 'END') continue;
    seen.push(answer.at(-2).split(' ')[2]);
    it.say(afterEach);
  }
  return seen;
}

function callAgain(rig, it) {
  it.hangUp();
  return station(rig, 'AB');
}

test('output that a station keeps is passed over in that call and by OUTPUT NEW, and a later OUTPUT gets it', () => {
  const rig = start();
  const first = leaveListings(rig, [job('1'), job('2')]);
  expect(snumbs(first, 'OUTPUT', 'KEEP')).toEqual(['1', '2']);
  const second = callAgain(rig, first);
  second.submit(job('3'));
  expect(snumbs(second, 'OUTPUT NEW')).toEqual(['3']);
  expect(snumbs(second, 'OUTPUT')).toEqual(['1', '2']);
  expect(second.ask('STATUS')).toEqual(['T NO JOBS', 'END']);
  rig.expectIdle();
});

test("the oldest kept listing is printed at the site to make room for a new one, and is its own job's paper", () => {
  const rig = start();
  const it = leaveListings(
    rig,
    numbers(128).map((n) => job(`${n}`)),
  );
  snumbs(it, 'OUTPUT', 'KEEP');
  const other = station(rig, 'CD');
  other.submit(list('NEW', ['FOR CD']));
  expect(other.fetch().printed.at(-1)).toBe('FOR CD');

  const local = machine();
  local.run(job('1'));
  expect(rig.read('PR1.txt')).toBe(local.read('PR1.txt'));
  const paper = ['R1', 'R2'].map((deck) => rig.executive.jobs.decks.get(deck).jobs[0].paper);
  expect(paper).toEqual([[{ unit: 'PR1', from: 0, to: local.bytes('PR1.txt').length }], []]);
  expect(callAgain(rig, it).fetch().last[0]).toBe('T ITS LISTING WAS PRINTED AT THE SITE');
});

test('kept listings do not fill the discs', () => {
  const rig = start({ site: remoteSite(1, { disc: { units: [{ name: 'DS1', modules: 1 }] } }) });
  const it = station(rig, 'AB');
  // Each takes 9 of the 240 links, and decks are refused when 180 are taken.
  const cards = Array(2000).fill('X'.repeat(80));
  for (const n of numbers(22)) {
    expect(it.submit(list(`${n}`, cards))).toEqual(['ACCEPTED']);
    expect(it.fetch().printed.length).toBeGreaterThan(2000);
    it.say('KEEP');
  }
  expect(rig.lines('PR1').find((line) => line.startsWith('SNUMB'))).toBe('SNUMB 1   TEST');
});

test('a listing that cannot be read back is said to be that, and is kept until the disc recovers', () => {
  const rig = start();
  let it = leaveListings(rig, [job('1')]);
  rig.director.inject('bad disc', { target: 'disc', kind: 'parity', rate: 1 }, 1);
  const answers = numbers(4).map(() => {
    it = callAgain(rig, it);
    return [it.ask('OUTPUT')[0], it.ask('OUTPUT')[0]];
  });
  expect(answers).toEqual(Array(4).fill(['T THE REST OF ITS LISTING CANNOT BE READ', 'NONE']));
  rig.director.cancel('good disc', 1);
  rig.clock.advance(10_000);
  expect(callAgain(rig, it).fetch().printed).toContain('THE JOB ENDED NORMALLY');
});

test('an error in the printing of held listings at a stop has its accounting record', () => {
  const rig = start();
  leaveListings(rig, [job('1')]);
  rig.director.inject('jam', { target: 'PR1', kind: 'attention' }, 1);
  expect(rig.stop()).toBeUndefined();
  const [{ records, items }] = accountingReels(rig.out);
  expect([records.filter((it) => it.source === 3).map((it) => it.name), items.at(-1)]).toEqual([['PR1'], 'mark']);
});

test("jobs that are forgotten are counted in their station's next, and a station's last is not forgotten", () => {
  const rig = start();
  const ended = (deck, index) => rig.until(() => rig.executive.jobs.decks.get(deck)?.jobs[index]?.state === 'ended');
  const many = (count) =>
    numbers(count)
      .map((n) => job(`${n}`))
      .join('');
  const [filler, it] = [station(rig, 'CD'), station(rig, 'AB')];
  filler.submit(many(128));
  ended('R1', 127);
  it.submit(many(3));
  ended('R2', 2);
  filler.submit(many(900));
  ended('R3', 899);
  expect(it.ask('OUTPUT')).toEqual([
    'T EARLIER JOBS THAT WERE PRINTED AT THE SITE AND FORGOTTEN: 2',
    'T ITS LISTING WAS PRINTED AT THE SITE',
    'T *END 3 NORMAL - R2 2',
    'END',
  ]);
});
