import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { job, machine } from '../support/machine.ts';
import { accountingReels } from '../support/reels.ts';
import { dial } from '../support/remote.ts';

/** An installation with a journal, as under `up`. */
export const journalled = (options = {}) => machine({ journal: true, attended: true, launch: 'first', ...options });

export const cardsOf = (snumb, count) => Array.from({ length: count }, (_, at) => `${snumb} CARD ${at + 1}`);

/** A job that prints its cards on PR2, or on another medium. */
export const copyJob = (snumb, count = 1, output = '$ PRINT OT') =>
  job(snumb, '$ CONVER', output, '$ DATA IN', cardsOf(snumb, count));

/** A job that waits for a terminal, and holds PR2 meanwhile. */
export const waitingJob = (snumb) => job(snumb, '$ PROGRAM ECHO', '$ PRINT OT');

export const snumbs = (count, prefix = 'J') => Array.from({ length: count }, (_, at) => `${prefix}${at + 1}`);

/** Returns the SNUMBs in the accounts' job records. */
export const accountedJobs = (rig) =>
  accountingReels(rig.out).flatMap(({ records }) =>
    records.filter(({ source }) => source === 1).map(({ name }) => name),
  );

export const earlier = (rig, pattern) => readdirSync(join(rig.out, 'earlier')).filter((name) => pattern.test(name));

export const untilIdle = (rig) => rig.until(() => rig.processor.state === 'running' && rig.processor.programs.isIdle);

/** Kills every process. Calls `meanwhile`, and starts them all again as a new launcher would. */
export function relaunch(rig, changes = {}, meanwhile = () => {}) {
  rig.restart({ launch: `launch at ${rig.clock.now()}`, ...changes }, () => {
    const starts = rig.services.map((name) => rig.kill(name));
    meanwhile();
    for (const start of starts) start();
  });
}

export function sendFromStation(rig, id, deck) {
  const caller = dial(rig, id, 'BATCH', { type: 'GE-115' });
  caller.expect(/READY\r\n/);
  caller.say(
    'DECK remote.job',
    deck
      .trimEnd()
      .split('\n')
      .map((card) => `C ${card}`),
    'END',
  );
  caller.expect(/ACCEPTED\r\n/);
  caller.hangUp();
  rig.until(() => rig.executive.ios.network.stations.size === 0);
}

/** Returns the lines of the station's next listing, and those that close it. */
export function fetchOutput(rig, id) {
  const caller = dial(rig, id, 'BATCH', { type: 'GE-115' });
  caller.expect(/READY\r\n/);
  let text = '';
  while (!/^(END|NONE)\r\n$/m.test(text)) {
    caller.say('OUTPUT');
    text += caller.expect(/^(MORE|END|NONE)\r\n/m);
  }
  caller.hangUp();
  return text.split('\r\n').map((line) => line.replace(/^P \d+ ?/, ''));
}
