// The rules of "Special interrupts" in docs/protocol.md. The `ready` action raises one on every type.

import { RuleFailure } from '../link/outcomes.ts';
import { expectEqual } from '../trial/expect.ts';
import { REQUEST_STATUS } from '../trial/orders.ts';
import { afterBoot, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';

/** Repeats are a second apart at most, so a special that is still being repeated shows within this time. */
const QUIET_MS = 1200;

/** Raises a special, 1,000 microseconds after the last. */
export async function raiseSpecial(trial: Trial): Promise<void> {
  trial.at += 1000;
  await trial.act({ do: 'ready' });
}

/** Waits for a copy of a special, at an index of `link.heard` from `from` on. */
export async function expectSpecialAgain(trial: Trial, number: number, from: number): Promise<void> {
  const { reply } = trial.link.options.patience;
  const ms = Math.max(reply.ms, 2 * QUIET_MS);
  if (await trial.link.until(() => trial.specials(from).find((it) => it.number === number), ms)) return;
  reply.noteTimeout();
  throw new RuleFailure(`special ${number}`, 'a repeat', `none in ${Number((ms / 1000).toFixed(1))} s`);
}

/** Returns the index in `link.heard` from which the unit knows of the acknowledgement. */
async function acknowledge(trial: Trial, number: number, epoch = trial.epoch): Promise<number> {
  trial.post({ kind: 'acknowledge', epoch, number });
  return settled(trial);
}

const settled = async (trial: Trial): Promise<number> => trial.link.heard.indexOf(await trial.settle());

async function expectNoMoreSpecials(trial: Trial, from: number): Promise<void> {
  const find = () => trial.link.heard.slice(from).find((it) => it.kind === 'special');
  const special = await trial.link.until(find, QUIET_MS);
  if (special) throw new RuleFailure(`special ${special.number} of epoch ${special.epoch}`, 'no more repeats', 'one');
}

export const SPECIAL_RULES: Rule[] = [
  afterBoot("`ready` raises a special at the action's time", async (trial) => {
    await raiseSpecial(trial);
    await trial.link.reply(trial.unit, () => trial.specials().at(0));
    expectEqual('the time of the special', 1000, trial.specials().at(0)?.at);
  }),
  afterBoot('a special is sent before the reply to what raised it', async (trial) => {
    await raiseSpecial(trial);
    const kinds = trial.link.heard.map((it) => (it.kind === 'done' ? `done ${it.number}` : it.kind));
    const first = kinds.find((it) => it === 'special' || it === 'done 2');
    if (first !== 'special') throw new RuleFailure('action 2', 'a special, and then done 2', 'done 2 first');
  }),
  afterBoot('specials are numbered from 1, and go on after an acknowledgement', async (trial) => {
    await raiseSpecial(trial);
    await raiseSpecial(trial);
    await acknowledge(trial, 2);
    await raiseSpecial(trial);
    await trial.link.reply(trial.unit, () => trial.specials().at(2));
    expectEqual(
      'the numbers of the specials',
      [1, 2, 3],
      trial.specials().map((it) => it.number),
    );
  }),
  afterBoot('a special is repeated until it is acknowledged', async (trial) => {
    await raiseSpecial(trial);
    for (let repeats = 0; repeats < 2; repeats++) await expectSpecialAgain(trial, 1, await settled(trial));
  }),
  afterBoot('an acknowledgement ends the repeats of all specials up to its number', async (trial) => {
    await raiseSpecial(trial);
    await raiseSpecial(trial);
    await expectNoMoreSpecials(trial, await acknowledge(trial, 2));
  }),
  afterBoot('an acknowledgement leaves later specials repeating', async (trial) => {
    await raiseSpecial(trial);
    await raiseSpecial(trial);
    await expectSpecialAgain(trial, 2, await acknowledge(trial, 1));
  }),
  afterBoot('an acknowledgement of another epoch is ignored', async (trial) => {
    await trial.boot();
    await raiseSpecial(trial);
    await acknowledge(trial, 1, 1);
    await expectSpecialAgain(trial, 1, await acknowledge(trial, 1, 3));
  }),
  afterBoot("a new epoch drops the last one's specials, and numbers its own from 1", async (trial) => {
    await raiseSpecial(trial);
    await raiseSpecial(trial);
    await trial.boot();
    await raiseSpecial(trial);
    await trial.link.reply(trial.unit, () => trial.specials().at(0));
    expectEqual('the specials of epoch 2', [{ number: 1, at: 1000 }], trial.specials());
    await expectNoMoreSpecials(trial, await acknowledge(trial, 1));
  }),
  afterBoot('`specials` in an answer counts those raised in the epoch', async (trial) => {
    await trial.connect(REQUEST_STATUS, { specials: 0 });
    await raiseSpecial(trial);
    await raiseSpecial(trial);
    await acknowledge(trial, 1);
    trial.at += 1000;
    await trial.connect(REQUEST_STATUS, { specials: 2 });
  }),
];
