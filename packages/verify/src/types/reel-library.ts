// The rules of "Reels" in docs/devices/magnetic-tape.md, for reels of the library.

import { existsSync } from 'node:fs';
import { listReelsQuery, readReelQuery, storeReelQuery } from '@gecos/protocol';
import { RuleSkipped } from '../link/outcomes.ts';
import { expectEqual, expectText } from '../trial/expect.ts';
import { chunkOfFile, expectNewVersion, expectPart } from '../trial/files.ts';
import { input, noData, output, REQUEST_STATUS, status, text } from '../trial/orders.ts';
import { afterBoot, type Rule } from '../trial/profile.ts';
import { Trial } from '../trial/trial.ts';
import {
  AT_LOAD_POINT,
  ERASE,
  expectReel,
  imageOf,
  listOf,
  MARK,
  mount,
  mounting,
  NINE_TRACK,
  onReel,
  READ,
  REEL,
  SERIAL,
  STANDBY,
  WRITE,
  writeList,
} from './reel.ts';

const NO_RING = 0o01;

const unload = (trial: Trial) => trial.act({ do: 'unload', scratch: false });

const expectNoFile = (trial: Trial, serial: string | undefined): void =>
  expectEqual(`whether reels/${serial}.tap exists`, false, existsSync(trial.pathOf(`reels/${serial}.tap`)));

function expectCopy(trial: Trial, list: string): void {
  const copies = trial.earlierFiles().filter((it) => it.startsWith(`earlier/${SERIAL}.`));
  expectEqual(
    `the reels earlier/${SERIAL}.N.tap`,
    [list],
    copies.map((it) => listOf(trial, it)),
  );
}

/** A handler that names no blank reel is never sent `blank` or `discard`, so this skips the rule for one. */
async function findBlank(trial: Trial): Promise<string> {
  const { reel } = await trial.sendAction(trial.action({ do: 'find-blank', reel: 'BCD' }));
  if (reel === undefined) throw new RuleSkipped('the handler finds no blank reel');
  return reel;
}

function storing(id: string, list: string, { replace = false, offset = 0, end = Infinity } = {}) {
  return { ...chunkOfFile(id, imageOf(list).toString('latin1'), offset, end), serial: SERIAL, replace };
}

export const MOUNT_RULES: Rule[] = [
  afterBoot('a handler with no reel is in standby', (trial) =>
    trial.connect(input(READ, 1), { status: STANDBY, started: false }),
  ),
  afterBoot('a mount names its reel, and raises a special', async (trial) => {
    expectEqual('`reel`', SERIAL, (await mount(trial)).reel);
    expectEqual('the count of specials', 1, trial.specials().length);
  }),
  afterBoot('a fresh reel takes the first number that is free', async (trial) => {
    for (const reel of ['ACCT1', 'ACCT2']) {
      expectEqual('`reel`', reel, (await mount(trial, { reel: 'ACCT', fresh: true })).reel);
      await writeList(trial, 'A');
      await unload(trial);
    }
  }),
  onReel("a connect for the last mount does not reach the next one's reel", '', async (trial) => {
    const late = trial.command(output(WRITE, text('A')));
    await mount(trial, { reel: '00102' });
    await trial.send(late, { major: 2, started: false });
    expectText('reels/00102.tap', '', listOf(trial, 'reels/00102.tap'));
  }),
  onReel('`unload` takes the reel off', 'A', async (trial) => {
    await unload(trial);
    await trial.connect(input(READ, 1), { status: STANDBY });
  }),
  onReel('a boot finds the handler empty, and keeps the reel', 'A', async (trial) => {
    await trial.boot();
    await trial.connect(input(READ, 1), { status: STANDBY });
    expectReel(trial, 'A');
  }),
  onReel('scratching deletes only a reel that was mounted fresh', 'A', async (trial) => {
    await trial.act({ do: 'unload', scratch: true });
    expectReel(trial, 'A');
    const { reel } = await mount(trial, { reel: 'SCR', fresh: true });
    await writeList(trial, 'B');
    await trial.act({ do: 'unload', scratch: true });
    expectNoFile(trial, reel);
  }),
  onReel(
    'without a ring, a write, a mark and an erase are refused with 02/01',
    'A',
    async (trial) => {
      await trial.connect(REQUEST_STATUS, { status: status(0, NINE_TRACK | AT_LOAD_POINT | NO_RING) });
      for (const order of [output(WRITE, text('B')), noData(MARK), noData(ERASE)])
        await trial.connect(order, { status: status(2, 0o01), started: false });
      expectReel(trial, 'A');
    },
    { ring: false },
  ),
  onReel('a reel that is on one handler cannot be mounted on another', 'A', async (trial) => {
    const other = new Trial(trial.link, trial.link.options.units[1]);
    await other.boot();
    await other.expectActionError(mounting());
    await unload(trial);
    await mount(other, { from: trial.unit });
    await other.connect(input(READ, 1), { data: text('A') });
  }),
  onReel('a mount that fails leaves the reel that was there', 'A B', async (trial) => {
    const other = new Trial(trial.link, trial.link.options.units[1]);
    await other.boot();
    await mount(other, { reel: '00102' });
    await trial.connect(input(READ, 1));
    await trial.expectActionError(mounting({ reel: '00102' }));
    await trial.connect(input(READ, 1), { data: text('B') });
  }),
  onReel('a library reel is copied to earlier/ before it is overwritten', 'A B', async (trial) => {
    await writeList(trial, 'X Y');
    expectCopy(trial, 'A B');
  }),
];

/** These are about the files of several reels. */
export const BLANK_REEL_RULES: Rule[] = [
  onReel('`find-blank` names a reel that no file or handler has, and mounts nothing', 'A', async (trial) => {
    expectEqual('`reel`', 'BCD1', await findBlank(trial));
    await trial.connect(input(READ, 1), { data: text('A'), specials: 1 });
    await mount(trial, { reel: 'BCD1' });
    await writeList(trial, 'B');
    await mount(trial, { reel: 'BCD2' });
    expectEqual('`reel`', 'BCD3', await findBlank(trial));
  }),
  onReel('a mount with `blank` takes only a reel that has not been written', 'A', async (trial) => {
    await mount(trial, { reel: await findBlank(trial), blank: true });
    await trial.expectActionError(mounting({ blank: true }));
    await writeList(trial, 'B');
    expectReel(trial, 'A');
  }),
  onReel('`discard` deletes a reel of the library, unless it is on a handler', 'A', async (trial) => {
    await findBlank(trial);
    const other = new Trial(trial.link, trial.link.options.units[1]);
    await other.boot();
    for (const it of [trial, other]) await it.sendAction(it.action({ do: 'discard', reel: SERIAL }));
    expectReel(trial, 'A');
    await unload(trial);
    await trial.act({ do: 'discard', reel: SERIAL });
    expectNoFile(trial, SERIAL);
  }),
];

export const REEL_QUESTION_RULES: Rule[] = [
  onReel('`reels.list` gives the reels in order, from the one that follows `after`', 'A', async (trial) => {
    await mount(trial, { reel: '00100' });
    await writeList(trial, 'B C');
    const listed = ['00100', SERIAL].map((serial) => ({ serial, bytes: trial.read(`reels/${serial}.tap`).length }));
    for (const [index, after] of [undefined, '00100', SERIAL].entries()) {
      const { reels } = await (after ? trial.ask(listReelsQuery, { after }) : trial.askIfServed(listReelsQuery, {}));
      expectEqual(
        '`reels`',
        listed.slice(index),
        reels.map(({ serial, bytes }) => ({ serial, bytes })),
      );
    }
  }),
  onReel('`reels.read` gives the file, with a new version after it is overwritten', 'A', async (trial) => {
    const first = await trial.askIfServed(readReelQuery, { serial: SERIAL, from: 0 });
    expectPart(first, trial.read(REEL), 0);
    await writeList(trial, 'B');
    const second = await trial.ask(readReelQuery, { serial: SERIAL, from: 4 });
    expectPart(second, trial.read(REEL), 4);
    expectNewVersion(first, second);
  }),
  afterBoot('`reels.store` makes a reel at its last chunk, and a repeat does no harm', async (trial) => {
    const [first, last] = [storing('reel', 'A B', { end: 20 }), storing('reel', 'A B', { offset: 20 })];
    expectEqual('`received`', 20, (await trial.askIfServed(storeReelQuery, first)).received);
    expectReel(trial, '');
    for (const chunk of [first, last]) await trial.ask(storeReelQuery, chunk);
    expectEqual('`received`', last.length, (await trial.ask(storeReelQuery, last)).received);
    expectReel(trial, 'A B');
  }),
  afterBoot('`reels.store` replaces a reel only if asked to and off its handler, and keeps a copy', async (trial) => {
    await trial.askIfServed(storeReelQuery, storing('first', 'A'));
    await trial.expectRefusal(storeReelQuery, storing('unasked', 'B'));
    await mount(trial);
    await trial.expectRefusal(storeReelQuery, storing('mounted', 'B', { replace: true }));
    expectReel(trial, 'A');
    await unload(trial);
    await trial.ask(storeReelQuery, storing('asked', 'B', { replace: true }));
    expectReel(trial, 'B');
    expectCopy(trial, 'A');
  }),
];
