// Work waits for a unit that is silent, and goes on when it is back.

import { MessageCode } from '@gecos/ios';
import { readCheckpoint } from '@gecos/journal';
import { diskFolder } from '@gecos/media/node';
import { describe, expect, test } from 'vitest';
import { journalled } from '../restart/support.ts';
import { job, machine, outcomes, siteWith } from '../support/machine.ts';
import { accountingReels } from '../support/reels.ts';
import { dial } from '../support/remote.ts';
import { numbers } from '../support/slave.ts';
import { expectTourResults, TOUR, tourMachine } from '../support/tour.ts';

const MINUTE_MS = 60_000;
const copy = (snumb, target, cards = [`CARD ${snumb}`]) => job(snumb, '$ CONVER', `$ ${target} OT`, '$ DATA IN', cards);
const hasTyped = (rig, text) => rig.console().some((line) => line.includes(text));

describe.each([false, true])('attended: %s', (attended) => {
  const SERVICES = ['card-reader', 'card-punch', 'printer', 'magnetic-tape', 'disc', 'drum', 'paper-tape', 'ioc'];

  test.each(SERVICES.flatMap((service) => [1, 20, 45, 70].map((seconds) => [service, seconds])))(
    'the %s is dead for ten minutes from second %i, and nothing is lost',
    (service, seconds) => {
      const rig = tourMachine({ attended });
      const deck = rig.submit(TOUR.join(''));
      rig.clock.advance(1000 * seconds);
      const restart = rig.kill(service);
      rig.clock.advance(10 * MINUTE_MS);
      restart();
      expectTourResults(rig, deck.wait());
      rig.expectIdle();
      expect(rig.stop()).toBeUndefined();
    },
  );

  test('jobs wait for a silent punch, the console says so, and other decks go on', () => {
    const rig = machine({ attended });
    const restart = rig.kill('card-punch');
    const deck = rig.submit(copy('1', 'PUNCH') + copy('2', 'PUNCH'));
    rig.clock.advance(5 * MINUTE_MS);
    expect(rig.console()).toEqual(expect.arrayContaining(['CP1 IS OUT OF SERVICE', '*DLY 1 WAITS FOR CP1']));
    const other = rig.submit(copy('3', 'PRINT'));
    rig.until(() => rig.lines('PR2').length > 0);
    restart();
    expect(outcomes([...deck.wait(), ...other.wait()])).toEqual(['normal', 'normal', 'normal']);
    expect(rig.read('CP1.deck')).toBe('CARD 1\nCARD 2\n');
    rig.until(() => hasTyped(rig, 'CP1 IS BACK IN SERVICE'));
  });

  test('a silent console holds up no job, and gets its messages when it is back', () => {
    const rig = machine({ attended });
    const restart = rig.kill('typewriter');
    expect(new Set(outcomes(rig.run(...numbers(40).map((n) => copy(`${n}`, 'PRINT')))))).toEqual(new Set(['normal']));
    restart();
    rig.until(() => hasTyped(rig, 'TY1 IS BACK IN SERVICE'));
    const ends = rig.console().flatMap((line) => /^\*FIN (\d+)/.exec(line)?.[1] ?? []);
    expect(ends).toEqual(numbers(40).map(String));
    // Nobody knows whether the message that was under way was typed.
    expect(rig.console().slice(-2)).toEqual(['TY1 HAS MISSED 1 MESSAGE', 'TY1 IS BACK IN SERVICE']);
    expect(rig.type('STATUS', /NO JOBS/)).toContain('NO JOBS');
  });

  test('the accounts are held while every handler is silent, and are written when one is back', () => {
    const rig = machine({ attended });
    rig.run(...numbers(15, 31).map((n) => copy(`${n}`, 'PRINT')));
    const restart = rig.kill('magnetic-tape');
    rig.run(...numbers(30).map((n) => copy(`${n}`, 'PRINT')));
    expect(hasTyped(rig, 'ACCOUNTING IS HELD IN CORE')).toBe(true);
    restart();
    rig.until(() => rig.executive.ios.accounting.unwritten < 30);
    expect(rig.stop()).toBeUndefined();
    const ends = accountingReels(rig.out).flatMap(({ records }) => records.filter((it) => it.source === 1));
    expect(new Set(ends.map((it) => it.name)).size).toBe(45);
  });
});

describe("the console's messages", () => {
  const tell = (rig, count) => {
    for (const n of numbers(count)) rig.executive.console.tell(MessageCode.gepopTy1, `NOTE ${n}`);
  };
  const notes = (rig) => rig.console().flatMap((line) => /^NOTE (\d+)/.exec(line)?.slice(1).map(Number) ?? []);

  test('past 4,096 are counted', () => {
    const rig = machine();
    rig.run(copy('1', 'PRINT'));
    rig.until(() => rig.executive.console.isIdle);
    tell(rig, 4100);
    rig.stop();
    expect([notes(rig), hasTyped(rig, 'TY1 HAS MISSED 4 MESSAGES')]).toEqual([numbers(4096), true]);
  });

  test('of an outage are the last 256', () => {
    const rig = machine({ attended: true });
    const restart = rig.kill('typewriter');
    tell(rig, 300);
    rig.clock.advance(5 * MINUTE_MS);
    restart();
    rig.until(() => hasTyped(rig, 'TY1 IS BACK IN SERVICE'));
    // TY1 IS OUT OF SERVICE is one of the 256.
    expect([notes(rig), hasTyped(rig, 'TY1 HAS MISSED 45 MESSAGES')]).toEqual([numbers(255, 46), true]);
  });

  test('of an outage outlast a checkpoint and a kill', () => {
    const rig = journalled({ checkpointBytes: 3000, faults: [{ target: 'TY1', kind: 'inoperative' }] });
    rig.run(copy('1', 'PRINT'));
    rig.clock.advance(2 * MINUTE_MS);
    expect(JSON.stringify(readCheckpoint(diskFolder(rig.out)))).toContain('*FIN 1');
    rig.restart();
    rig.clock.advance(MINUTE_MS);
    expect(rig.executive.console.save()[0].held.map(([, text]) => text)).toContain('*FIN 1');
  });

  test('that are still untyped at a stop are counted for the user', () => {
    const rig = machine({ attended: true });
    rig.kill('typewriter');
    tell(rig, 3);
    rig.clock.advance(5 * MINUTE_MS);
    expect([rig.stop(), rig.log]).toEqual([undefined, ['TY1 could not type 4 console messages']]);
  });

  test("of an outage include a question and the automatic operator's answer", () => {
    const rig = machine({ attended: true, faults: [{ target: 'CP1', kind: 'attention' }] });
    const restart = rig.kill('typewriter');
    tell(rig, 1);
    rig.clock.advance(5 * MINUTE_MS);
    rig.run(copy('1', 'PUNCH'));
    restart();
    rig.until(() => hasTyped(rig, 'TY1 IS BACK IN SERVICE'));
    expect(rig.console()).toContainEqual(expect.stringMatching(/^\*ERR CP1 .*\? CP1 R$/));
  });
});

describe('an unattended run', () => {
  test('gives a unit up after an hour of silence, and fences its last connect', () => {
    const rig = machine();
    const restart = rig.kill('card-punch');
    const [first, second] = rig.run(copy('1', 'PUNCH'), copy('2', 'PUNCH'));
    expect(first.message).toContain('CP1 does not answer');
    expect(first.endSeconds).toBeGreaterThan(3600);
    expect(second).toMatchObject({
      outcome: 'rejected',
      message: expect.stringContaining('the site has 0 in service'),
    });

    restart();
    rig.until(() => hasTyped(rig, 'CP1 IS BACK IN SERVICE'));
    const { unit, epoch, number, issue, at, mount } = rig.connects.findLast((it) => it.unit === 'CP1');
    const orders = [{ opcode: 0o12, count: 1, lengths: [14], data: rig.executive.ios.core.slice(0, 14) }];
    rig.bus.publish({ subject: 'unit.CP1.command' }, { unit, epoch, number, issue, at, mount, orders });
    expect([outcomes(rig.run(copy('3', 'PUNCH'))), rig.read('CP1.deck')]).toEqual([['normal'], 'CARD 3\n']);
  });

  test('waits at its end for a silent handler, to close the accounts', () => {
    const rig = machine();
    rig.run(copy('1', 'PRINT'));
    const restart = rig.kill('magnetic-tape');
    rig.clock.after(20 * MINUTE_MS, restart);
    expect([rig.stop(), rig.executive.ios.accounting.unwritten]).toEqual([undefined, 0]);
  });
});

describe('where people attend', () => {
  test('a job waits for a silent unit for as long as it takes', () => {
    const rig = machine({ attended: true });
    const restart = rig.kill('drum');
    const deck = rig.submit(copy('1', 'DRUM'));
    rig.clock.advance(180 * MINUTE_MS);
    restart();
    expect(outcomes(deck.wait())).toEqual(['normal']);
  });

  test.each([
    ['card-punch', 'PUNCH'],
    ['magnetic-tape', 'TAPE'],
  ])('the operator can abort a job that waits for the %s', (service, card) => {
    const rig = machine({ attended: true, site: siteWith({ site: { accounting: { enabled: false } } }) });
    rig.kill(service);
    const deck = rig.submit(copy('1', card));
    rig.until(() => hasTyped(rig, '*DLY 1 WAITS FOR'));
    rig.type('ABORT 1', null);
    expect(outcomes(deck.wait())).toEqual(['X2']);
  });

  test('a person is asked about a silent unit, but need not answer', () => {
    const rig = machine({ attended: true, manual: true });
    const restart = rig.kill('card-punch');
    const deck = rig.submit(copy('1', 'PUNCH'));
    rig.until(() => hasTyped(rig, 'R,A?'));
    restart();
    expect([outcomes(deck.wait()), rig.read('CP1.deck')]).toEqual([['normal'], 'CARD 1\n']);
  });

  test('the paper of a job that was aborted in an outage does not go to the next job', () => {
    const rig = machine({ attended: true });
    const deck = rig.submit(
      copy(
        '1',
        'PRINT',
        numbers(300).map((n) => `PRIVATE ${n}`),
      ),
    );
    rig.until(() => rig.lines('PR2').length > 0);
    const restart = rig.kill('printer');
    rig.until(() => hasTyped(rig, '*DLY 1 WAITS FOR PR2'));
    rig.type('ABORT 1', /\*ABT 1/);
    restart();
    deck.wait();
    const [{ paper }] = rig.run(copy('2', 'PRINT'));
    expect(rig.read('PR2.txt').slice(paper[0].from, paper[0].to)).toBe('\fCARD 2\n');
  });

  test('a job waits for a unit that has failed, where an unattended one is rejected', () => {
    const faults = [{ target: 'PR2', kind: 'inoperative' }];
    expect(outcomes(machine({ faults }).run(copy('1', 'PRINT'), copy('2', 'PRINT')))).toEqual(['EP', 'rejected']);
    const rig = machine({ attended: true, faults });
    const deck = rig.submit(copy('1', 'PRINT') + copy('2', 'PRINT'));
    rig.clock.advance(10 * MINUTE_MS);
    expect(deck.jobs().map((it) => it.state)).toEqual(['ended', 'waiting']);
    expect(rig.type('STATUS', /JOB 2/)).toContain('JOB 2 WAITING FOR A PRINTER');
  });

  test.each([
    ['PR1', 'GEOT'],
    ['CR1', 'GEIN'],
  ])('%s may fail for as long as it likes', (unit, program) => {
    const cards = numbers(200).map((n) => `CARD ${n}`);
    const rig = machine({ attended: true, faults: [{ target: unit, kind: 'busy', after: 1, times: 200 }] });
    expect(outcomes(rig.run(copy('1', 'SYSOUT', cards)))).toEqual(['normal']);
    expect(rig.console().filter((line) => line.startsWith(`*DLY ${program} WAITS FOR ${unit}: `))).toHaveLength(1);
    expect(rig.lines('PR1').slice(-200)).toEqual(cards);
  });

  test.each(['PR1', 'CR1', 'DS1'])('%s fails for good, and the installation stays up and stops cleanly', (unit) => {
    const site = siteWith({ disc: { units: [{ name: 'DS1' }] } });
    const rig = machine({ attended: true, site, faults: [{ target: unit, kind: 'inoperative', after: 1 }] });
    rig.submit(copy('1', 'SYSOUT') + copy('2', 'SYSOUT'));
    rig.clock.advance(10 * MINUTE_MS);
    expect([rig.processor.state, hasTyped(rig, `${unit} IS OUT OF SERVICE`)]).toEqual(['running', true]);
    expect(rig.stop()).toBeUndefined();
  });
});

test("a remote job's listing is held for its station, and not printed at the site, when every disc is silent", () => {
  const rig = machine({ attended: true, site: siteWith({ disc: { units: [{ name: 'DS1' }] } }) });
  const restart = rig.kill('disc');
  rig.submit(copy('1', 'PRINT'));
  rig.until(() => hasTyped(rig, 'DS1 IS OUT OF SERVICE'));
  const caller = dial(rig, 'AB', 'TSS');
  caller.expect(/\*/);
  for (const line of [...copy('2', 'SYSOUT').trim().split('\n'), 'RUN', 'OUTPUT']) caller.say(line);
  rig.clock.advance(MINUTE_MS);
  restart();
  caller.expect(/THE JOB ENDED NORMALLY.*CARD 2/s);
  expect(rig.read('PR1.txt')).not.toContain('CARD 2');
});

test('a unit that goes silent before the operator can ready it is waited for, and its job ends normally', () => {
  const rig = machine({ attended: true, manual: true, faults: [{ target: 'CP1', kind: 'attention' }] });
  rig.submit(copy('1', 'PUNCH'));
  rig.until(() => hasTyped(rig, '*ERR CP1'));
  const restart = rig.kill('card-punch');
  rig.processor.input({ kind: 'settings', isManual: false });
  rig.until(() => hasTyped(rig, 'CP1 IS OUT OF SERVICE'));
  restart();
  rig.until(() => hasTyped(rig, '*FIN 1') || hasTyped(rig, '*ABT 1'));
  expect(hasTyped(rig, '*FIN 1')).toBe(true);
  expect(rig.read('CP1.deck')).toBe('CARD 1\n');
});
