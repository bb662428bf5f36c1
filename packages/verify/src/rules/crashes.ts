// The rules of "What a device keeps" in docs/protocol.md: a kill after a commit, and a crash at each point of one.

import { statSync, truncateSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from '@gecos/protocol';
import { CommandFailure, RuleFailure, RuleSkipped } from '../link/outcomes.ts';
import { expectEqual, sameAs } from '../trial/expect.ts';
import { itemText, REQUEST_STATUS, upTo } from '../trial/orders.ts';
import { afterBoot, type MediumFile, type Profile, type Rule } from '../trial/profile.ts';
import { type ActionMessage, Trial } from '../trial/trial.ts';
import { areSame, filesIn, obstruct, putBack, type SavedFiles, trySavingFiles } from './saved-files.ts';
import { expectSpecialAgain, raiseSpecial } from './specials.ts';

/** How many commits a rule watches, in the hope of catching a reply that comes before one. */
const WATCHED_COMMITS = 20;
/** How often a rule stops a device that is busy with commits, and how many it keeps waiting for it. */
const STOPS = 400;
const QUEUED_COMMITS = 12;
/** A limit on the size of files that leaves room for a record, and that a medium soon passes. */
const MAX_FILE_BYTES = 32 * 1024;

/** Saves the folder of a device that has dealt with all that was sent. */
async function saveAtRest(trial: Trial): Promise<SavedFiles> {
  await trial.settle();
  await trial.link.pause();
  const saved = trySavingFiles(trial.link.folder);
  trial.link.resume();
  return saved ?? saveAtRest(trial);
}

/**
 * Has a message replied to, and stops the device as the reply arrives. If it goes on to change its files, it is killed,
 * and they are put back as they were at the reply. Returns whether that happened.
 */
async function crashIfLateWrite(trial: Trial, send: () => Promise<unknown>): Promise<boolean> {
  const { link } = trial;
  let paused: Promise<SavedFiles | undefined> | undefined;
  link.onHeard = ({ kind }) => {
    if (kind !== 'answer' && kind !== 'done') return;
    paused ??= link.pause().then(() => {
      const saved = trySavingFiles(link.folder);
      link.resume();
      return saved;
    });
  };
  await send();
  const atReply = await paused;
  link.onHeard = undefined;
  if (!atReply || areSame(atReply, await saveAtRest(trial))) return false;
  await link.kill();
  putBack(link.folder, atReply);
  link.note('(its files are put back as they were when that reply arrived)');
  return true;
}

/** A device that cannot write may well end, or wait. */
function excuseEnd(error: unknown): void {
  if (!(error instanceof CommandFailure)) throw error;
}

/** Sends a message while the record cannot be opened or replaced, kills the device, and returns its reply if any. */
async function crashAtCommit(trial: Trial, file: MediumFile | undefined, message: Command | ActionMessage) {
  const { link } = trial;
  await trial.settle();
  const medium = file && trial.pathOf(file.name(trial.unit));
  const restore = obstruct(
    filesIn(link.folder).filter((path) => path !== medium),
    `${link.folder}.aside`,
  );
  link.note('(no file but the medium can now be opened or replaced)');
  const heard = trial.post(message);
  const reply = () => heard().find((it) => it.kind === 'answer' || it.kind === 'done');
  await link.until(reply, 500).catch(excuseEnd);
  await link.kill();
  restore();
  link.note('(its files are back)');
  return reply();
}

/** Sends a connect while the medium can take no more and the record can, kills the device, and returns the connect. */
async function crashAtWrite(trial: Trial, { move }: Profile, name: string): Promise<Command> {
  const { link } = trial;
  const shown = link.transcript.length;
  for (let bytes = 0; bytes < MAX_FILE_BYTES; ) {
    await trial.connect(move(...upTo(50)), { major: 0 });
    const grown = trial.read(name).length;
    if (grown <= bytes) throw new RuleFailure(name, `over ${bytes} bytes`, `${grown}`);
    bytes = grown;
  }
  link.transcript.splice(shown, Infinity, `(${trial.connects} connects make ${name} ${MAX_FILE_BYTES} bytes or more)`);
  await trial.settle();
  await link.kill();
  link.note(`(in its next life, no file can be written past ${MAX_FILE_BYTES} bytes)`);
  await link.start(MAX_FILE_BYTES).catch((error) => {
    excuseEnd(error);
    throw new RuleSkipped(`the command does not start while files are limited to ${MAX_FILE_BYTES} bytes`);
  });
  const command = trial.command(move(51));
  const heard = trial.post(command);
  await link.until(() => heard().find((it) => it.kind === 'answer'), 500).catch(excuseEnd);
  await link.kill();
  return command;
}

/**
 * Keeps the device busy with commits, and stops it again and again. Returns true, with the device stopped, if one of these
 * files is empty or missing at a stop. To watch the files instead would miss a gap that is shorter than a signal takes.
 */
async function catchEmptyFile(trial: Trial, paths: readonly string[]): Promise<boolean> {
  const { link } = trial;
  let done = trial.actions;
  link.onHeard = (message) => {
    if (message.kind === 'done') done = message.number;
  };
  for (let stop = 0; stop < STOPS; stop++) {
    const before = done;
    while (trial.actions < done + QUEUED_COMMITS) trial.post(trial.action({ do: 'fence', through: 0 }));
    if (!(await link.reply(trial.unit, () => done > before || undefined))) break;
    // Without the sleep, most stops fall just after a reply. With it, a fast device may have run out of work.
    if (stop % 4 > 0) await sleep(1);
    await link.pause();
    if (paths.some((path) => !statSync(path, { throwIfNoEntry: false })?.size)) return true;
    link.resume();
  }
  return false;
}

function killRules(profile: Profile, units: readonly string[]): Rule[] {
  const { move, expectMoved, isVolatile } = profile;
  const rule = (name: string, check: (trial: Trial) => Promise<unknown>): Rule => afterBoot(name, check, profile);
  const mediumKept = rule('an answered connect outlives a kill', async (trial) => {
    // The second kill shows a record that was read back wrong after the first.
    for (const item of upTo(2)) {
      await trial.connect(move(item));
      await trial.restart();
    }
    await trial.connect(move(3));
    await expectMoved(trial, upTo(3));
  });
  const everyRecord = afterBoot('the record of each unit outlives a kill', async (trial) => {
    const other = new Trial(trial.link, units[1]);
    other.enterEpoch(2);
    await other.boot();
    await trial.restart();
    for (const it of [trial, other]) expectEqual(`the epoch of ${it.unit}`, it.epoch, (await it.settle()).epoch);
  });
  return [
    afterBoot('the epoch outlives a kill', async (trial) => {
      await trial.restart();
      expectEqual('the epoch in `present`', 1, (await trial.settle()).epoch);
    }),
    ...(units.length > 1 ? [everyRecord] : []),
    ...(isVolatile ? [] : [mediumKept]),
    rule('a repeat after a kill is answered from the record', async (trial) => {
      await trial.connect(move(1));
      const command = trial.command(move(2));
      const answer = await trial.send(command);
      await trial.restart();
      await trial.send(command, sameAs(answer));
      await expectMoved(trial, isVolatile ? [] : [1, 2]);
    }),
    rule('an old connect after a kill moves nothing', async (trial) => {
      const old = trial.command(move(2));
      await trial.connect(move(1));
      await trial.restart();
      await trial.repliesTo(old);
      await expectMoved(trial, isVolatile ? [] : [1]);
    }),
    rule('a fence outlives a kill', async (trial) => {
      const late = trial.command(move(1));
      await trial.act({ do: 'fence', through: late.number });
      await trial.restart();
      await trial.repliesTo(late);
      await expectMoved(trial, []);
    }),
    afterBoot('an action that is repeated after a kill is not done again', async (trial) => {
      const ready = trial.action({ do: 'ready' }, { at: 1000 });
      await trial.sendAction(ready);
      const last = trial.action({ do: 'ready' }, { at: 2000 });
      await trial.sendAction(last);
      await trial.restart();
      await trial.expectIgnored(ready);
      await trial.sendAction(last);
      await trial.settle();
      // A DATANET-30 raises one of its own after a restart.
      if (!isVolatile) expectEqual('the specials after the first two', [], trial.specials().slice(2));
    }),
    afterBoot('an action that is repeated after a kill gets the same result', async (trial) => {
      // Only a tape handler takes this, and any other unit has an error to keep.
      const mount = trial.action({ do: 'mount', reel: 'SCR', fresh: true });
      const result = await trial.sendAction(mount);
      await trial.restart();
      expectEqual(`the second result of action ${mount.number}`, result, await trial.sendAction(mount));
    }),
    afterBoot('a special that is not acknowledged outlives a kill', async (trial) => {
      await raiseSpecial(trial);
      await trial.settle();
      await trial.link.kill();
      const from = trial.link.heard.length;
      await trial.link.start();
      await expectSpecialAgain(trial, 1, from);
    }),
    afterBoot('the numbers of specials go on after a kill', async (trial) => {
      await raiseSpecial(trial);
      trial.post({ kind: 'acknowledge', epoch: 1, number: 1 });
      await trial.act({ do: 'fence', through: 0 });
      await trial.restart();
      await raiseSpecial(trial);
      const special = await trial.link.reply(trial.unit, () => trial.specials().find((it) => it.at === 2000));
      if (!isVolatile || !special || special.number < 2)
        expectEqual('the number of the new special', 2, special?.number);
    }),
    afterBoot('an action is replied to only after its commit', async (trial) => {
      let isKilled = false;
      for (let turn = 0; turn < WATCHED_COMMITS && !isKilled; turn++)
        isKilled = await crashIfLateWrite(trial, () => trial.act({ do: 'fence', through: ++trial.connects }));
      if (!isKilled) {
        const fence = trial.action({ do: 'fence', through: trial.connects + 1 });
        const reply = await crashAtCommit(trial, profile.file, fence);
        if (reply?.kind === 'done' && reply.result.error === undefined) trial.connects++;
      }
      await trial.link.start();
      await trial.expectIgnored(trial.command(REQUEST_STATUS, { number: trial.connects }));
    }),
  ];
}

/** These rules are for a unit that has a medium. */
function commitRules(profile: Profile): Rule[] {
  const { move, expectMoved } = profile;
  const rule = (name: string, check: (trial: Trial) => Promise<unknown>): Rule => afterBoot(name, check, profile);
  return [
    rule('a connect is answered only after its commit', async (trial) => {
      let items = 0;
      let isKilled = false;
      while (items < WATCHED_COMMITS && !isKilled)
        isKilled = await crashIfLateWrite(trial, () => trial.connect(move(++items)));
      const command = isKilled ? undefined : trial.command(move(++items));
      const reply = command && (await crashAtCommit(trial, profile.file, command));
      await trial.link.start();
      // The processor repeats a connect only if it has heard no answer. After an error, GEPR sends a new one.
      if (command && !reply) await trial.send(command);
      else if (reply?.kind === 'answer' && reply.major !== 0) await trial.connect(move(items));
      await trial.connect(move(++items));
      await expectMoved(trial, upTo(items));
    }),
    rule('a kill in the middle of a commit leaves a whole record', async (trial) => {
      await trial.connect(move(1));
      const medium = profile.file && trial.pathOf(profile.file.name(trial.unit));
      const paths = [...(await saveAtRest(trial))].flatMap(([path, bytes]) =>
        path !== medium && bytes.length > 0 ? path : [],
      );
      const { link } = trial;
      const shown = link.transcript.length;
      const isCaught = await catchEmptyFile(trial, paths);
      await link.kill();
      const state = isCaught ? ', while one of its files is empty or missing' : '';
      link.transcript.splice(shown, Infinity, `(the device is killed in a run of fences through 0${state})`);
      await link.start();
      expectEqual('the epoch in `present`', 1, (await trial.settle()).epoch);
      await trial.connect(move(2));
      await expectMoved(trial, [1, 2]);
    }),
  ];
}

function cutBackRules(profile: Profile, file: MediumFile): Rule[] {
  const { move, expectMoved } = profile;
  /** Leaves `share` of the item on the medium, and nothing of it in the record. Returns its connect. */
  const crashBeforeCommit = async (trial: Trial, share: number, item = 2): Promise<Command> => {
    const { link } = trial;
    const name = file.name(trial.unit);
    if (item > 1) await trial.connect(move(1));
    const saved = await saveAtRest(trial);
    const before = trial.read(name).length;
    const command = trial.command(move(item));
    await trial.send(command);
    await trial.settle();
    await link.kill();
    // A tape handler writes its journal before its reel, so that file too is as the kill left it.
    const isJournal = (path: string): boolean => trial.type === 'magnetic-tape' && /journal/i.test(basename(path));
    putBack(link.folder, saved, (path) => path === trial.pathOf(name) || isJournal(path));
    const written = trial.read(name).length - before;
    if (written > 0) truncateSync(trial.pathOf(name), before + Math.ceil(share * written));
    link.note(
      `(its files are put back as before connect ${item}, but ${name} keeps ${share < 1 ? 'half of ' : ''}that write)`,
    );
    await link.start();
    return command;
  };
  const redo = async (trial: Trial, command: Command): Promise<void> => {
    const { major, substatus } = await trial.send(command);
    if (trial.type === 'magnetic-tape' && major === 2 && substatus === 0o10)
      throw new RuleSkipped('the handler gives handler check: no file of its own has "journal" in its name');
  };
  const rule = (name: string, check: (trial: Trial) => Promise<unknown>): Rule => afterBoot(name, check, profile);
  return [
    ...[
      { name: 'a write that was not committed is cut back, and done once', share: 1 },
      { name: 'half a write is cut back, and done once', share: 0.5 },
    ].map(({ name, share }) =>
      rule(name, async (trial) => {
        await redo(trial, await crashBeforeCommit(trial, share));
        await expectMoved(trial, [1, 2]);
      }),
    ),
    rule('a write that was not committed is cut back, though it is never repeated', async (trial) => {
      await crashBeforeCommit(trial, 1);
      await trial.act({ do: 'fence', through: trial.connects });
      await redo(trial, trial.command(REQUEST_STATUS));
      await expectMoved(trial, [1]);
    }),
    rule('a first write that was not committed is cut back', async (trial) => {
      await redo(trial, await crashBeforeCommit(trial, 1, 1));
      await expectMoved(trial, [1]);
    }),
  ];
}

function mediumFirstRule(profile: Profile, file: MediumFile): Rule {
  const check = async (trial: Trial): Promise<void> => {
    const name = file.name(trial.unit);
    const command = await crashAtWrite(trial, profile, name);
    await trial.link.start();
    const { major } = await trial.send(command);
    if (major === 0 && !file.read(trial).includes(itemText(51)))
      throw new RuleFailure(name, `${itemText(51)} at its end, since the answer is ready`, 'no such record');
  };
  return afterBoot('the medium is written before the commit', check, profile);
}

export function crashRules(profile: Profile, units: readonly string[]): Rule[] {
  const { isVolatile, file } = profile;
  return [
    ...killRules(profile, units),
    ...(file ? cutBackRules(profile, file) : []),
    ...(isVolatile ? [] : commitRules(profile)),
    // At a record a connect, it would take thousands of connects to reach the limit.
    ...(file && !profile.isSingleRecord ? [mediumFirstRule(profile, file)] : []),
  ];
}
