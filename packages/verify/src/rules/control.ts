// The rules of docs/protocol.md about epochs, actions and fences.

import type { Action } from '@gecos/protocol';
import type { UnitMessage } from '../link/link.ts';
import { heardText } from '../link/message-text.ts';
import { RuleFailure } from '../link/outcomes.ts';
import { expectEqual, sameAs } from '../trial/expect.ts';
import { BAD_OPCODE, noData, REQUEST_STATUS, UNKNOWN } from '../trial/orders.ts';
import { afterBoot, type Profile, type Rule } from '../trial/profile.ts';
import { Trial } from '../trial/trial.ts';

function expectRefusalOfEpoch1(trial: Trial, replies: UnitMessage[]): void {
  const got = replies.map((it) => `${heardText(trial.type, it)}, from ${it.unit}`).join('; ') || 'no reply';
  const expected = `refusal of epoch 1, in epoch 2, from ${trial.unit}`;
  if (got !== expected) throw new RuleFailure('the reply to a message of epoch 1', expected, got);
}

/** A handler with no reel may refuse this with either of two statuses, so only the residue shows that it is new. */
const expectNewAnswer = (trial: Trial) => trial.connect(noData(UNKNOWN.opcode, 3), { residue: 3 });

export function epochRules(profile: Profile): Rule[] {
  const { move, expectMoved } = profile;
  const inEpoch2 = (name: string, check: (trial: Trial) => Promise<unknown>): Rule =>
    afterBoot(name, (trial) => afterBoot(name, check, profile).check(trial));
  return [
    afterBoot('a new epoch numbers its connects from 1 again', async (trial) => {
      for (const number of [1, 5]) {
        await trial.send(trial.command(REQUEST_STATUS, { number }));
        await trial.boot();
        await expectNewAnswer(trial);
        await trial.boot();
      }
    }),
    afterBoot('a new epoch numbers its actions from 1 again', async (trial) => {
      await trial.sendAction(trial.action({ do: 'fence', through: 0 }, { number: 5 }));
      await trial.boot();
    }),
    afterBoot('a connect of a higher epoch starts that epoch', async (trial) => {
      await trial.connect(REQUEST_STATUS);
      trial.enterEpoch(7);
      await expectNewAnswer(trial);
      expectEqual('the epoch in `present`', 7, (await trial.settle()).epoch);
    }),
    inEpoch2('a connect of an old epoch moves nothing', async (trial) => {
      await trial.connect(move(1));
      await trial.repliesTo(trial.command(move(2), { epoch: 1 }));
      await expectMoved(trial, [1]);
    }),
    inEpoch2('an action of an old epoch is not done', async (trial) => {
      await trial.repliesTo(trial.action({ do: 'fence', through: 9 }, { epoch: 1 }));
      await trial.connect(REQUEST_STATUS);
      expectEqual('the epoch in `present`', 2, (await trial.settle()).epoch);
    }),
    inEpoch2('a message of an old epoch gets a refusal, and nothing else', async (trial) => {
      expectRefusalOfEpoch1(trial, await trial.repliesTo(trial.command(REQUEST_STATUS, { epoch: 1 })));
      expectRefusalOfEpoch1(trial, await trial.repliesTo(trial.action({ do: 'clear' }, { epoch: 1 })));
    }),
  ];
}

export function actionRules(profile: Profile, units: readonly string[]): Rule[] {
  const { type, move, expectMoved } = profile;
  const rule = (name: string, check: (trial: Trial) => Promise<unknown>): Rule => afterBoot(name, check, profile);
  const ownRecords = rule('each unit has a record of its own', async (trial) => {
    const other = new Trial(trial.link, units[1]);
    const command = trial.command(move(1));
    const answer = await trial.send(command);
    other.enterEpoch(2);
    await other.boot();
    await expectNewAnswer(other);
    await trial.send(command, sameAs(answer));
    await expectMoved(trial, [1]);
  });
  const noReels = afterBoot('`mount` and `unload` give an error', async (trial) => {
    await trial.expectActionError({ do: 'mount', reel: '00101', fresh: false });
    await trial.connect(UNKNOWN, { status: BAD_OPCODE });
    await trial.expectActionError({ do: 'unload', scratch: false });
  });
  return [
    ...(units.length > 1 ? [ownRecords] : []),
    afterBoot('a repeated action is not done again', async (trial) => {
      const ready = trial.action({ do: 'ready' });
      await trial.sendAction(ready);
      await trial.repliesTo(ready);
      expectEqual('the specials after its first', [], trial.specials().slice(1));
    }),
    afterBoot('a repeated action gets the same result', async (trial) => {
      for (const action of [{ do: 'clear' }, { do: 'mount', reel: 'SCR', fresh: true }] as const) {
        const message = trial.action(action);
        const result = await trial.sendAction(message);
        expectEqual(`the second result of action ${message.number}`, result, await trial.sendAction(message));
      }
    }),
    afterBoot('an old action is ignored', async (trial) => {
      const old = trial.action({ do: 'fence', through: 9 });
      await trial.act({ do: 'fence', through: 0 });
      await trial.expectIgnored(old);
      await trial.connect(REQUEST_STATUS);
    }),
    rule('an action with no bearing on the medium gives {}, and leaves it', async (trial) => {
      await trial.connect(move(1));
      const actions = [
        { do: 'answer', prompt: 'WHAT?', line: 'THAT' },
        { do: 'fence', through: 0, finished: ['unknown'] },
        { do: 'ready' },
        ...(type === 'printer' || type === 'card-reader' ? [] : [{ do: 'clear' } as const]),
      ] satisfies Action[];
      for (const action of actions) expectEqual(`the result of ${action.do}`, {}, await trial.act(action));
      await expectMoved(trial, [1]);
    }),
    ...(type === 'magnetic-tape' ? [] : [noReels]),
    rule('a fenced connect never runs', async (trial) => {
      const late = [trial.command(move(1)), trial.command(move(2))];
      await trial.act({ do: 'fence', through: 2 });
      for (const command of late) await trial.repliesTo(command);
      await expectMoved(trial, []);
    }),
    afterBoot('a fence forgets the last answer', async (trial) => {
      const command = trial.command(REQUEST_STATUS);
      await trial.send(command);
      await trial.act({ do: 'fence', through: 1 });
      await trial.expectIgnored(command);
    }),
    rule('the connect after a fence runs', async (trial) => {
      await trial.act({ do: 'fence', through: 4 });
      await trial.send(trial.command(move(1), { number: 5 }));
      await expectMoved(trial, [1]);
    }),
    rule('a fence below the last connect changes nothing', async (trial) => {
      const command = trial.command(move(1), { number: 5 });
      const answer = await trial.send(command);
      await trial.act({ do: 'fence', through: 3 });
      await trial.send(command, sameAs(answer));
      await expectMoved(trial, [1]);
    }),
    rule('a fence with `sync` holds too', async (trial) => {
      await trial.connect(move(1));
      const late = trial.command(move(2));
      await trial.act({ do: 'fence', through: late.number, sync: true });
      await trial.repliesTo(late);
      await expectMoved(trial, [1]);
    }),
  ];
}
