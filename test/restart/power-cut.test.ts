// A power cut loses writes that were not synced. What a client has been told must survive it.

import { Client, LocalBus, SimulatedClock, silentLog } from '@gecos/bus';
import { servicesOf } from '@gecos/installation';
import { startProcessor } from '@gecos/processor';
import {
  chance,
  chunksOfDeck,
  commandTopic,
  controlTopic,
  installationQuery,
  newsTopic,
  stackQuery,
} from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import { expect, test } from 'vitest';
import { SERVICES } from '../../services/gecos/src/services/table.ts';
import { powerCutDisk, textOf, textsIn } from '../support/power-cut.ts';
import { cardsOf, copyJob, journalled, sendFromStation, snumbs, untilIdle } from './support.ts';

const DECKS = ['A', 'B', 'C'].map((name) =>
  snumbs(4, name).map((snumb, at) => ({ snumb, cards: 5 + 30 * at, output: at % 2 ? '$ SYSOUT OT' : '$ PRINT OT' })),
);

/** Starts every service on the disk. The host has a new boot id each time. */
function powerOn(disk, hostBoot) {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const context = { site: makeSite(), bus, clock, log: silentLog };
  const setup = { site: context.site, mounts: [], speed: 1, attended: true };
  const services = servicesOf(context.site).map((name) =>
    name === 'processor'
      ? startProcessor(context, { ...setup, folder: disk.openFolder(), journal: true, start: 'go-on', hostBoot })
      : SERVICES[name](context, setup, disk.openFolder()),
  );
  const client = new Client(bus, clock, 'test');
  const ask = (query, question = {}) => clock.run(client.ask(query, question));
  const until = async (condition) => {
    for (let seconds = 0; seconds < 3600; seconds++, clock.advance(1000)) {
      const report = await ask(installationQuery);
      if (report.failure || condition(report)) return report;
    }
    throw new Error('the condition was never met');
  };
  return { clock, bus, ask, until, stop: () => services.map((it) => it.stop()) };
}

/** Returns the text of each matching file, of this boot or an earlier one. */
function textsOf(disk, pattern) {
  const folder = disk.openFolder();
  const current = ['PR1.txt', 'PR2.txt'].map((name) => [name, textOf(folder.place(name))]);
  return [...current, ...Object.entries(textsIn(folder, 'earlier'))].flatMap(([name, text]) =>
    pattern.test(name) ? text : [],
  );
}

test('an accepted deck and the output of an ended job survive one or two cuts, and no job runs twice', async () => {
  const fates = { ended: 0, rescued: 0, setAside: 0 };
  for (let seed = 1; seed <= 40; seed++) {
    const disk = powerCutDisk();
    const ended = new Set();
    const accepted = [];
    for (const cut of seed % 2 ? [0] : [0, 1]) {
      const host = powerOn(disk, `boot ${cut}`);
      host.bus.subscribe(
        newsTopic,
        ({ job }) => job?.outcome === 'normal' && job.state === 'ended' && ended.add(job.snumb),
      );
      const { epoch } = await host.until(({ state }) => state === 'running');
      for (const [at, jobs] of cut === 0 ? DECKS.entries() : []) {
        const text = jobs.map(({ snumb, cards, output }) => copyJob(snumb, cards, output)).join('');
        for (const chunk of chunksOfDeck(Buffer.from(text)))
          await host.ask(stackQuery('CR1'), { epoch, deck: `deck-${at}`, name: 'test.job', cut: false, ...chunk });
        accepted.push(...jobs);
      }
      host.clock.advance(chance(seed, cut) * (cut === 0 ? 70_000 : 15_000));
      host.stop();
      disk.cut(seed + cut);
    }
    const host = powerOn(disk, 'last boot');
    const { failure } = await host.until(({ isIdle }) => isIdle);
    host.stop();
    expect(failure, `seed ${seed}`).toBeUndefined();

    const decks = textsOf(disk, /\.job$/).join('');
    for (const { snumb, cards, output } of accepted) {
      const isListing = output.includes('SYSOUT');
      const copies = textsOf(disk, isListing ? /^PR1/ : /^PR2/)
        .map((paper) => paper.split(/[\n\f]/).filter((line) => line.startsWith(`${snumb} CARD`)))
        .filter((lines) => lines.length > 0);
      const isSetAside = decks.includes(copyJob(snumb, cards, output));
      const what = `seed ${seed}, job ${snumb}`;
      if (ended.has(snumb) || !isSetAside) expect(copies, what).toContainEqual(cardsOf(snumb, cards));
      // A listing that a cut interrupts is printed again from its start, on the new boot's paper.
      if (!isListing) expect(copies.length, what).toBeLessThanOrEqual(1);
      fates[ended.has(snumb) ? 'ended' : isSetAside ? 'setAside' : 'rescued']++;
    }
  }
  expect(Math.min(...Object.values(fates))).toBeGreaterThan(10);
});

test('a stop syncs the listings that it prints and the accounts, since the catalogue then drops them', () => {
  const rig = journalled();
  sendFromStation(rig, 'AB', copyJob('HELD', 5, '$ SYSOUT OT'));
  untilIdle(rig);
  const units = ['PR1', rig.executive.peripherals.collector.unit.name];
  const unsynced = new Map();
  for (const unit of units) {
    rig.bus.subscribe(commandTopic(unit), () => unsynced.set(unit, true));
    rig.bus.subscribe(controlTopic(unit), ({ action }) => action?.sync && unsynced.set(unit, false));
  }
  expect(rig.stop()).toBeUndefined();
  expect(rig.lines('PR1')).toContain('HELD CARD 5');
  expect(units.map((unit) => unsynced.get(unit))).toEqual([false, false]);
});
