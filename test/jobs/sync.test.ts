// A job's media are synced before its end is reported.

import { expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';

const copyTo = (card) => job('1', '$ CONVER', `$ ${card}`, '$ DATA IN', 'CARD');

/** Returns a machine and the units that it has asked to sync. `failing` answers a sync with an error. */
function watched({ failing = undefined, ...options } = {}) {
  const syncs = new Map();
  const onBus = (bus) => ({
    __proto__: bus,
    publish(topic, message) {
      if (message.action?.sync) syncs.set(topic.subject.split('.')[1], message.number);
      const isFailed = message.kind === 'done' && message.unit === failing && syncs.get(failing) === message.number;
      bus.publish(topic, isFailed ? { ...message, result: { error: 'i/o error' } } : message);
    },
    subscribe: (...args) => bus.subscribe(...args),
  });
  return { rig: machine({ ...options, onBus }), synced: () => [...syncs.keys()] };
}

const OUTPUTS = [
  ['PRINT OT', 'PR2'],
  ['PUNCH OT', 'CP1'],
  ['TAPE OT,X1D,,00101', 'MT1'],
  ['TAPE OT,X1D', 'MT1'],
];

test.each(OUTPUTS)('a job with $ %s syncs %s, and then its listing', (card, unit) => {
  const { rig, synced } = watched();
  expect(outcomes(rig.submit(copyTo(card)).wait())).toEqual(['normal']);
  expect(synced()).toEqual([unit, 'PR1']);
});

test.each([
  [[], ['PR1']],
  [['MT1=mine.tap,ring'], ['MT1', 'PR1']],
])("a scratch reel is synced only if it is the user's file (%j)", (mounts, units) => {
  const { rig, synced } = watched({ mounts });
  rig.run(copyTo('TAPE OT,X1R'));
  expect(synced()).toEqual(units);
});

test.each([...OUTPUTS, ['SYSOUT OT', 'PR1']])('a job with $ %s is aborted if %s fails to sync', (card, unit) => {
  const [report] = watched({ failing: unit }).rig.run(copyTo(card));
  expect(report).toMatchObject({ abort: 'EP', message: expect.stringMatching(`${unit} .*: i/o error`) });
});
