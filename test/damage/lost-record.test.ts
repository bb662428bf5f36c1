// A service starts again without its unit's record.

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { reportTopic } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';
import { dial, remoteSite } from '../support/remote.ts';
import { sampleCards } from '../support/sample-job.ts';

const list = (cards) => job('1', '$ CONVER', '$ SYSOUT OT', '$ DATA IN', cards);

const listingOf = (rig, { paper }) => paper.map(({ from, to }) => rig.read('PR1.txt').slice(from, to)).join('');

function loseRecord(rig, service, unit) {
  const restart = rig.kill(service);
  for (const copy of [0, 1]) rmSync(join(rig.out, 'devices', `${unit}.record${copy}`));
  restart();
}

test.each([
  ['CR1', 'card-reader', (rig) => expect(outcomes(rig.run(job('1')))).toEqual(['normal'])],
  ['TY1', 'typewriter', (rig) => rig.type('STATUS')],
  ['DN1', 'datanet-30', (rig) => dial(rig, 'AB', 'BATCH', { type: 'GE-115' }).expect(/READY\r\n/)],
])('an idle %s comes back by itself, though it starts before it can be heard', (unit, service, use) => {
  let isConnected = true;
  const onBus = (bus) => ({
    subscribe: (topic, receive) => bus.subscribe(topic, receive),
    publish: (topic, message) => isConnected && bus.publish(topic, message),
  });
  const rig = machine({ site: remoteSite(), attended: true, onBus });
  rig.clock.advance(60_000);
  isConnected = false;
  loseRecord(rig, service, unit);
  rig.clock.advance(200);
  isConnected = true;
  rig.clock.advance(2000);

  const repeats = [];
  rig.bus.subscribe(reportTopic, (report) => report.kind === 'started' && repeats.push(report));
  use(rig);
  rig.clock.advance(2000);
  expect(repeats).toEqual([]);
});

test('the job after an idle printer has lost its record ends normally, with its usual listing', () => {
  const rig = machine();
  const [first] = rig.run(list(['ONE']));
  loseRecord(rig, 'printer', 'PR1');
  const [second] = rig.run(list(['ONE']));
  expect(outcomes([second])).toEqual(['normal']);
  expect(listingOf(rig, second)).toBe(`\f${listingOf(rig, first)}`);
});

test('a listing that the loss cuts short is printed again under a heading, and only that copy belongs to the job', () => {
  const deck = list(sampleCards(500));
  const whole = machine();
  whole.run(deck);
  const rig = machine();
  const submitted = rig.submit(deck);
  rig.until(() => rig.lines('PR1').length > 100);
  loseRecord(rig, 'printer', 'PR1');
  const [report] = submitted.wait();
  expect(outcomes([report])).toEqual(['normal']);
  expect(listingOf(rig, report)).toBe(`\f*** PR1 FAILED, AND THIS LISTING IS PRINTED AGAIN${whole.read('PR1.txt')}`);
});

test('a manual operator is heard at once after the typewriter has lost its record', () => {
  const rig = machine({ site: { ...remoteSite(), accounting: { enabled: false } }, attended: true, manual: true });
  rig.clock.advance(60_000);
  loseRecord(rig, 'typewriter', 'TY1');
  rig.clock.advance(2000);
  expect(rig.type('STATUS')).toEqual(machine({ attended: true }).type('STATUS'));
});

test('a question that the typewriter refuses is typed again, so its answer goes to no later one', () => {
  const rig = machine({ attended: true });
  rig.clock.advance(60_000);
  loseRecord(rig, 'typewriter', 'TY1');
  loseRecord(rig, 'card-reader', 'CR1');
  loseRecord(rig, 'printer', 'PR1');
  rig.clock.advance(2000);
  rig.run(job('1'));
  rig.stop();
  const questions = rig.console().filter((line) => line.startsWith('*ERR'));
  expect(questions.map((line) => line.replace(/^.ERR (...).*\? /, '$1: '))).toEqual(['CR1: CR1 A', 'PR1: PR1 A']);
});
