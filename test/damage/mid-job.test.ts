// Each file under devices/ is damaged in mid-job. The jobs then give the right output, or end with the file's name.

import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { interruptTopic } from '@gecos/protocol';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cases } from '../support/damage.ts';
import { job, outcomes } from '../support/machine.ts';
import { sampleCards } from '../support/sample-job.ts';
import { expectJobResults, TOUR, tourMachine } from '../support/tour.ts';

/** Each unit, its service, and the files that it keeps beside its record. */
const UNITS = [
  ['CR1', 'card-reader', ['hopper/index', 'hopper/*.deck']],
  ['CR2', 'card-reader', []],
  ['CP1', 'card-punch', []],
  ['PR1', 'printer', []],
  ['PR2', 'printer', []],
  ['MT1', 'magnetic-tape', ['journal']],
  ['MT6', 'magnetic-tape', ['journal']],
  ['DS1', 'disc', ['disc']],
  ['DS2', 'disc', ['disc']],
  ['DR1', 'drum', ['drum']],
  ['PT1', 'paper-tape', []],
  ['TY1', 'typewriter', []],
  ['DN1', 'datanet-30', []],
];

/** A last job makes the deck longer than the reader's buffer. */
const DECK = [...TOUR, job('D', '$ CONVER', '$ FILE OT', '$ DATA IN', sampleCards(2000))].join('');

const DAMAGE = {
  'a flipped bit'(path, at) {
    const bytes = readFileSync(path);
    // Most of an image is a hole, and most of a record's file is spare room.
    const used = [];
    for (let index = 0; index < bytes.length; index++) if (bytes[index] !== 0) used.push(index);
    if (used.length > 0) bytes[used[at % used.length]] ^= 1 << (at % 8);
    writeFileSync(path, bytes);
  },
  'a cut': (path, at) => truncateSync(path, at % Math.min(statSync(path).size + 1, at % 2 ? 200 : 2 ** 31)),
  'a removal': (path) => rmSync(path),
  'an older copy': (path, _at, older) => writeFileSync(path, existsSync(older) ? readFileSync(older) : ''),
};

function pathsOf(folder, unit, ending) {
  if (ending === 'both records') return [0, 1].map((copy) => join(folder, `${unit}.record${copy}`));
  if (ending === 'all files') return filesIn(folder).filter((path) => path.startsWith(join(folder, `${unit}.`)));
  if (!ending.includes('*')) return [join(folder, `${unit}.${ending}`)];
  return filesIn(folder).filter((path) => path.endsWith('.deck'));
}

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((it) => it.isFile())
    .map((it) => join(it.parentPath, it.name));

/** How many interrupts each unit gives in the undamaged run. */
const connectCounts = new Map();
function connectsOf(unit) {
  if (connectCounts.size === 0) {
    const rig = tourMachine();
    rig.run(DECK);
    for (const { name, connects } of rig.executive.ios.units.values()) connectCounts.set(name, connects);
  }
  return connectCounts.get(unit);
}

const moment = fc.record({
  share: fc.noBias(fc.integer({ min: 0, max: 99 })),
  olderShare: fc.noBias(fc.integer({ min: 0, max: 99 })),
  at: fc.noBias(fc.nat()),
});

function runDamaged(unit, service, ending, spoil, { share, olderShare, at }, restarts) {
  const rig = tourMachine();
  const [devices, older] = [join(rig.out, 'devices'), join(rig.dir, 'older')];
  const due = Math.floor((share * connectsOf(unit)) / 100);
  const olderDue = Math.floor((olderShare * due) / 100);
  const counted = () => rig.unit(unit).connects;
  const steps = [
    [
      olderDue,
      () =>
        cpSync(devices, older, {
          recursive: true,
          filter: (it) => !basename(it).startsWith('.') && (it === devices || it.includes(`${unit}.`)),
        }),
    ],
    [
      due,
      () => {
        const restart = restarts ? rig.kill(service) : () => {};
        for (const path of pathsOf(devices, unit, ending).filter(existsSync))
          spoil(path, at, path.replace(devices, older));
        restart();
      },
    ],
  ];
  rig.bus.subscribe(interruptTopic, () => {
    while (steps.length > 0 && counted() >= steps[0][0]) rig.clock.soon(steps.shift()[1]);
  });
  const reports = rig.submit(DECK).wait();
  expect([steps.length, rig.processor.failure]).toEqual([0, undefined]);
  return { rig, reports };
}

describe.each(UNITS)('%s', (unit, service, others) => {
  const endings = ['record0', 'record1', 'both records', ...others, ...(others.length > 0 ? ['all files'] : [])];

  test.each(endings.flatMap((ending) => Object.keys(DAMAGE).map((damage) => [ending, damage])))(
    '%s: %s',
    (ending, damage) => {
      const isRepairable = /^record\d|journal/.test(ending);
      const property = fc.property(moment, fc.noBias(fc.integer({ min: 0, max: 3 })), (when, way) => {
        // A record is read only at a start.
        const { rig, reports } = runDamaged(
          unit,
          service,
          ending,
          DAMAGE[damage],
          when,
          way > 0 || ending.includes('record'),
        );
        if (isRepairable) expect(outcomes(reports)).toEqual(['normal', 'normal', 'normal', 'normal']);
        for (const report of reports) {
          if (report.outcome === 'normal') expectJobResults(rig, report);
          else expect(report.message).toContain(join('devices', `${unit}.`));
        }
        // Jobs may be missing only from a deck that is said to be cut short.
        if (reports.length < 4) expect(reports.at(-1).message).toContain('the rest of the deck cannot be read');
      });
      fc.assert(property, { ...cases(isRepairable ? 1 : 2), endOnFailure: true });
    },
  );
});
