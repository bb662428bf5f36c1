// A whole installation on a simulated clock, with its real services and files, that a test can step and look into.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LocalBus, SimulatedClock, silentLog } from '@gecos/bus';
import { parseMount, servicesOf } from '@gecos/installation';
import { chunksOfDeck, connectTopic, keyboardQuery, stackQuery } from '@gecos/protocol';
import { DEFAULT_SITE, makeSite } from '@gecos/site';
import { expect, onTestFinished } from 'vitest';
import { assembleProcessor } from '../../services/processor/src/assembly.ts';
import { temporaryFolder } from './folders.ts';
import { printedLines } from './sample-job.ts';
import { startService } from './start-service.ts';

/** A bound on a hang, in simulated time. */
const PATIENCE_MS = 48 * 3600 * 1000;

/** The default site, with `changes` made to the subsystems of some types, or to the site itself under `site`. */
export function siteWith({ site = {}, ...changes }) {
  const change = (subsystem) => {
    const { unit = {}, ...rest } = changes[subsystem.type] ?? {};
    return { ...subsystem, units: subsystem.units.map((it) => ({ ...it, ...unit })), ...rest };
  };
  return { ...DEFAULT_SITE, subsystems: DEFAULT_SITE.subsystems.map(change), ...site };
}

export const MODEL_B = { site: { iocs: [{ model: 'B' }] } };

/** A job of these cards. Control cards may be written `$ NAME FIELDS`. */
export const job = (snumb, ...cards) =>
  [`$ SNUMB ${snumb}`, '$ IDENT TEST', ...cards.flat(), '$ ENDJOB', ''].join('\n');

/**
 * `files` are written beside the installation's folder, and `mounts` name them. `library` holds slave programs for
 * `$ PROGRAM`. `onBus` may replace the bus.
 */
export function machine({
  site,
  faults = [],
  seed = 1,
  files = {},
  mounts = [],
  onBus = (bus) => bus,
  ...options
} = {}) {
  const dir = options.dir ?? temporaryFolder();
  const out = join(dir, 'out');
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const context = { site: makeSite(site), bus: onBus(bus, clock), clock, log: silentLog };
  const setup = {
    site: context.site,
    out,
    mounts: mounts.map((mount) => parseMount(mount.replace('=', `=${dir}/`))),
    faults: { seed, faults },
  };
  const names = servicesOf(context.site).filter((name) => name !== 'processor');
  const services = new Map(names.map((name) => [name, startService(name, context, setup)]));

  const trace = [];
  const connects = [];
  bus.subscribe(connectTopic, (connect) => connects.push(connect));
  const observe = ({ event, routine, outcome, unit, program, at }) =>
    event === 'routine' && trace.push({ routine, outcome, unit, program, at });
  const { processor, director } = assembleProcessor(context, {
    speed: 1,
    attended: false,
    faults: setup.faults,
    observe,
    ...options,
  });
  const { executive } = processor;
  onTestFinished(() => {
    processor.halt();
    for (const service of services.values()) service.stop();
  });

  let asked = 0;
  const tell = (query, question) => bus.publish(query.topic, { client: 'test', number: ++asked, question });
  const read = (name) => (existsSync(join(out, name)) ? readFileSync(join(out, name), 'utf8') : '');
  const until = (condition) => {
    for (const start = clock.now(); !condition(); clock.advance(Math.min(10 + (clock.now() - start) / 50, 5000))) {
      if (clock.now() - start > PATIENCE_MS) throw new Error(`it never came about\n${read('TY1.log').slice(-2000)}`);
    }
  };
  const hasEnded = () => processor.state === 'failed' || processor.state === 'stopped';

  const rig = {
    dir,
    out,
    clock,
    bus,
    processor,
    director,
    executive,
    trace,
    connects,
    services: names,
    service: (name) => services.get(name),
    until,
    read,
    bytes: (name) => readFileSync(join(out, name)),
    lines: (unit) => printedLines(read(`${unit}.txt`)),
    /** The console's lines so far, without their tabs. */
    console: (unit = 'TY1') =>
      read(`${unit}.log`)
        .split('\n')
        .map((line) => line.trim())
        .filter(Boolean),
    unit: (name) => executive.ios.units.get(name),
    /** The returns that a routine has taken, each once, in the order in which they were first taken. */
    returns: (routine) => [...new Set(trace.filter((it) => it.routine === routine).map((it) => it.outcome))],
    /** Puts a deck in the hopper. Gives a way to its jobs' reports. */
    submit(text, name = 'test.job') {
      const deck = `deck-${asked}`;
      for (const chunk of chunksOfDeck(Buffer.from(text))) {
        tell(stackQuery('CR1'), { epoch: processor.epoch, deck, name, cut: false, ...chunk });
      }
      const record = () => executive.jobs.decks.get(deck);
      const isOver = () => record()?.total !== undefined && record().jobs.every((it) => it.state === 'ended');
      return {
        jobs: () => record()?.jobs ?? [],
        wait() {
          until(() => isOver() || hasEnded());
          return record()?.jobs ?? [];
        },
      };
    },
    /** Runs a deck to its end, and checks that its jobs have left nothing behind. */
    run(...jobs) {
      const reports = rig.submit(jobs.join('')).wait();
      if (!hasEnded()) rig.expectIdle();
      return reports;
    },
    /** Types a line, and gives what the console has typed by the time it has something that matches. */
    type(line, reply = /./, unit = 'TY1') {
      const before = read(`${unit}.log`).length;
      const after = () =>
        read(`${unit}.log`)
          .slice(before)
          .split('\n')
          .map((it) => it.trim())
          .filter(Boolean);
      const replies = () => after().slice(after().findIndex((it) => it.endsWith(line.toUpperCase())) + 1 || Infinity);
      tell(keyboardQuery(unit), { id: `line-${asked}`, line });
      until(() =>
        reply ? replies().some((it) => reply.test(it)) : after().some((it) => it.endsWith(line.toUpperCase())),
      );
      return replies();
    },
    /** The service's memory is thrown away. Gives a way to start it again. */
    kill(name) {
      services.get(name).stop();
      services.delete(name);
      return () => services.set(name, startService(name, context, setup));
    },
    stop() {
      processor.beginStop();
      until(hasEnded);
      return processor.failure;
    },
    expectIdle() {
      const { ios, peripherals, scheduler, space, memory } = executive;
      until(() => scheduler.pendingReleases === 0 || hasEnded());
      const scts = [...ios.units.values()].map((unit) => unit.sct);
      const isSystems = (entry) => entry.program.essential;
      const entries = ios.logicalChannels.flatMap((channel) => channel.queue);
      expect(
        [...entries, ...scts.flatMap((sct) => sct.stoppedBy ?? sct.holder ?? [])].filter((it) => !isSystems(it)),
      ).toEqual([]);
      expect(
        scts.filter((sct) => peripherals.isAssigned(sct) && !peripherals.isReserved(sct)).map((it) => it.unit.name),
      ).toEqual([]);
      const isHoldingOutput = processor.programs.stations.outputs.length > 0;
      for (const pools of isHoldingOutput ? [] : space.pools.values())
        for (const pool of Object.values(pools)) expect(pool.free).toBe(pool.capacity);
      expect(memory.regions.at(-1).end).toBe(memory.residentEnd);
    },
  };
  until(() => processor.state !== 'booting');
  return rig;
}

export const outcomes = (reports) => reports.map(({ outcome, abort }) => abort ?? outcome);
