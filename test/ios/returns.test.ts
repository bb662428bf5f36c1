// Every return that chapter 3 lists for a channel module is taken because of what a real device did, and no other is.

import { expect, test } from 'vitest';
import { job, MODEL_B, machine, outcomes, siteWith } from '../support/machine.ts';
import * as G from '../support/slave.ts';
import { expectTourResults, TOUR, tourMachine } from '../support/tour.ts';

/** The names of the returns, by their numbers. */
const NAMES = {
  IT: 'status gepr gespec no-action release-channel start-io seek-threshold reissue-read threshold simulated-gepr simulated-threshold simulated-status next-record next-cpz100-card',
  IO: 'transfer space force-override single-character write-then-read seek-then-transfer illegal',
  SL: 'general start none seek transfer multirecord',
  GP: 'continued abort return-status recover',
};

/** EP4's transfer to its recovery module is counted as 3, and its call for an abort as 1. */
const MANUAL = {
  CP: { IT: [0, 1, 2, 8, 9, 10, 11, 12, 13], IO: [0, 2, 6], SL: [5], GP: [3] },
  DR: { IT: [0, 1, 3, 5, 8], IO: [1, 2, 5, 6], SL: [1, 2], GP: [0, 1, 2, 3] },
  DS: { IT: [0, 1, 3, 4, 6, 8], IO: [1, 2, 5, 6], SL: [1, 2, 3, 4], GP: [0, 1, 2, 3] },
  CR: { IT: [0, 1, 2, 8, 9, 10, 11, 12], IO: [0, 2, 6], SL: [5], GP: [3] },
  MT: { IT: [0, 1, 5, 8], IO: [0, 2, 3, 6], SL: [0], GP: [3] },
  PR: { IT: [0, 1, 2, 8, 9, 10, 11, 12], IO: [0, 2, 6], SL: [5], GP: [3] },
  PT: { IT: [0, 1, 3, 8], IO: [0, 2, 6], SL: [0], GP: [3] },
  // TYSL's return 2 is ours: its only entry may be waiting for the request button.
  TY: { IT: [0, 1, 2, 7, 8], IO: [0, 2, 4, 6], SL: [1, 2], GP: [3] },
};

const TYPES = ['card-reader', 'card-punch', 'printer', 'magnetic-tape', 'disc', 'drum', 'paper-tape', 'typewriter'];
const FILES = { CP: 'PUNCH', DR: 'DRUM', DS: 'DISC', CR: 'READ', MT: 'TAPE', PR: 'PRINT', PT: 'PPTP', TY: 'TYPE' };

function faultyTour(changes) {
  const faults = TYPES.flatMap((target) => [
    { target, kind: 'parity', after: 1, times: 3 },
    { target, kind: 'attention', after: 5 },
    { target, kind: 'busy', after: 7 },
    { target, kind: 'parity', rate: target === 'disc' ? 0.2 : 0 },
  ]);
  const thresholds = Object.fromEntries(TYPES.map((type) => [type, { errorThreshold: 2, ...changes[type] }]));
  const rig = tourMachine({ site: siteWith({ ...changes, ...thresholds }), faults });
  expectTourResults(rig, rig.run(...TOUR));
  return rig.trace;
}

function requestsOfEveryKind() {
  const program = (steps) =>
    function* (slave) {
      const io = G.slaveTools(slave);
      yield* io.do('FF', G.REQS);
      yield* steps(io);
    };
  const library = {
    ILLEGAL: program((io) => io.do('FF', 0o770000000000, io.dcw(1))),
    MARK: program((io) => io.do('FF', 0o150000101700)),
    ASK: program((io) =>
      io.perform('FF', [
        [G.WTYP + 2, io.dcw('!1OK')],
        [G.RTYP, io.dcw(2)],
      ]),
    ),
    PAST: program((io) => io.perform('FF', io.seek(0, G.WDIC, io.dcw(3841)))),
    *LONG(slave) {
      const io = G.slaveTools(slave);
      yield* io.perform('FF', io.seek(0, G.WDIC, io.dcw(321)));
      yield* io.start('FF', [[G.REW]]);
      yield* io.start('FF', io.seek(0, G.multi(G.WDIC, 2), io.dcw(320), io.dcw(320)));
      yield* io.perform('FF', io.seek(0, G.WDIC, io.dcw(1)));
    },
  };
  const run = (name, card, fields = '') => job('1', `$ PROGRAM ${name}`, `$ ${card} FF${fields}`);
  const faults = [
    { target: 'TY1', kind: 'operator-error' },
    { target: 'DR1', kind: 'busy', rate: 0.4 },
  ];
  const rig = machine({ library, faults });
  const reports = rig.run(
    ...Object.values(FILES).map((card) => run('ILLEGAL', card)),
    ...['DISC', 'DRUM'].flatMap((card) => [run('PAST', card, ',,1R'), run('LONG', card)]),
    run('MARK', 'TAPE'),
    run('ASK', 'TYPE'),
  );
  expect(outcomes(reports)).toEqual([...Array(8).fill('K8'), 'I7', 'normal', 'I7', 'normal', 'normal', 'normal']);
  rig.type('TIME');
  return rig.trace;
}

test('each channel module takes the returns that the manual gives it', () => {
  const trace = [
    faultyTour({}),
    faultyTour(MODEL_B),
    faultyTour({ 'card-punch': { unit: { model: 'CPZ100' } } }),
    requestsOfEveryKind(),
  ].flat();
  const taken = (routine, names) =>
    [...new Set(trace.filter((it) => it.routine === routine).map((it) => names.split(' ').indexOf(it.outcome)))].sort(
      (a, b) => a - b,
    );
  const byEntryPoint = (module) =>
    Object.fromEntries(Object.entries(NAMES).map(([ep, names]) => [ep, taken(module + ep, names)]));
  expect(Object.fromEntries(Object.keys(MANUAL).map((module) => [module, byEntryPoint(module)]))).toEqual(MANUAL);
});
