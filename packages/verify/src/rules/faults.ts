// The rules of "Faults" in docs/protocol.md, and of each page's table. A device need not make faults, so a rule is
// skipped if its fault is refused.

import type { DeviceFaultKind } from '@gecos/devices';
import { RuleSkipped } from '../link/outcomes.ts';
import { expectEqual } from '../trial/expect.ts';
import { arm } from '../trial/faults.ts';
import { REQUEST_STATUS, status, upTo } from '../trial/orders.ts';
import { afterBoot, type Profile, type Rule } from '../trial/profile.ts';
import { Trial } from '../trial/trial.ts';

const BUSY_MICROS = 250_000;
const FAULT_NUMBER = 7;

/** Each of these gives a bad status, which `ready` ends. */
const PLAIN_KINDS: DeviceFaultKind[] = ['attention', 'parity', 'power-off'];

/** Returns whether each of the unit's next connects is struck. */
async function strikesIn(trial: Trial, connects: number): Promise<boolean[]> {
  const strikes: boolean[] = [];
  while (strikes.length < connects) {
    const isStruck = (await trial.connect(REQUEST_STATUS)).major !== 0;
    if (isStruck) await trial.act({ do: 'ready' });
    strikes.push(isStruck);
  }
  return strikes;
}

async function expectStrikes(trial: Trial, expected: boolean[]): Promise<void> {
  expectEqual(`whether each connect of ${trial.unit} is struck`, expected, await strikesIn(trial, expected.length));
}

/** These rules are about when a fault strikes, whatever its kind. */
export function armingRules(profile: Profile, units: readonly string[]): Rule[] {
  const rule = (name: string, check: (trial: Trial) => Promise<unknown>): Rule => afterBoot(name, check, profile);
  const ofType = afterBoot('a fault of the type may strike any unit', async (trial) => {
    const other = new Trial(trial.link, units[1]);
    await other.boot();
    await profile.prepare?.(other);
    await arm(trial, PLAIN_KINDS, { target: trial.type });
    await expectStrikes(other, [true]);
  });
  return [
    rule('a fault strikes once, or as often as its `times`', async (trial) => {
      await arm(trial, PLAIN_KINDS);
      await expectStrikes(trial, [true, false]);
      await arm(trial, PLAIN_KINDS, { times: 2 });
      await expectStrikes(trial, [true, true, false]);
    }),
    rule('an armed fault outlives a kill, with its counts', async (trial) => {
      await arm(trial, PLAIN_KINDS, { after: 1 });
      for (const isStruck of [false, true, false]) {
        await expectStrikes(trial, [isStruck]);
        await trial.restart();
      }
    }),
    rule('a fault that is withdrawn does not strike', async (trial) => {
      await arm(trial, PLAIN_KINDS, { number: FAULT_NUMBER });
      const { withdrawn } = await trial.act({ do: 'fence', through: 0, withdraw: FAULT_NUMBER });
      if (!withdrawn) throw new RuleSkipped('the device does not withdraw faults');
      await expectStrikes(trial, [false]);
    }),
    rule('`withdraw` leaves a fault with another number armed', async (trial) => {
      await arm(trial, PLAIN_KINDS, { number: FAULT_NUMBER });
      await trial.act({ do: 'fence', through: 0, withdraw: FAULT_NUMBER + 1 });
      await expectStrikes(trial, [true]);
    }),
    ...(units.length > 1 ? [ofType] : []),
  ];
}

export function faultRules(profile: Profile): Rule[] {
  const { move, expectMoved, faults, isSingleRecord } = profile;
  const rule = (kind: DeviceFaultKind, name: string, check: (trial: Trial) => Promise<unknown>, after?: number): Rule =>
    afterBoot(
      name,
      async (trial) => {
        await arm(trial, kind, { after, number: FAULT_NUMBER });
        await check(trial);
      },
      profile,
    );
  const [items, half] = isSingleRecord ? [[1], []] : [upTo(5), upTo(2)];
  const residue = items.length - half.length;
  return [
    rule('attention', 'after an attention fault, the residue counts the records that did not move', async (trial) => {
      await trial.connect(move(...items), { status: faults.attention, residue });
      await trial.act({ do: 'ready' });
      await expectMoved(trial, half);
    }),
    rule('attention', 'an attention fault lasts until `ready`, even through a kill', async (trial) => {
      await trial.connect(move(1), { status: faults.attention });
      await trial.restart();
      await trial.connect(move(1), { status: faults.attention, started: false });
      await trial.act({ do: 'ready' });
      await trial.connect(REQUEST_STATUS, { major: 0 });
    }),
    rule(
      'attention',
      'a fault strikes after `after` new connects, and is named in the remark',
      async (trial) => {
        const first = trial.command(REQUEST_STATUS);
        await trial.send(first, { major: 0 });
        await trial.send(first, { major: 0 });
        await trial.connect(REQUEST_STATUS, { major: 0 });
        const { remark } = await trial.connect(move(1), { status: faults.attention });
        expectEqual('`remark.fault`', 'attention', remark?.fault);
        expectEqual('`remark.faultNumber`', FAULT_NUMBER, remark?.faultNumber ?? FAULT_NUMBER);
      },
      2,
    ),
    rule('parity', 'after a parity fault, the residue counts the records that did not move', async (trial) => {
      await trial.connect(move(...items), { status: faults.parity, residue });
      // A tape's bad record has passed the head, and GEPR's backspace and rewrite would replace it.
      if (trial.type !== 'magnetic-tape') await expectMoved(trial, half);
    }),
    rule('busy', 'a busy fault refuses connects for 250 ms, and ends with a special', async (trial) => {
      const [at, specials] = [trial.at, trial.specials().length];
      const busy = { status: status(1, 0), started: false, specials };
      // The fault strikes the transfer, which on a disc starts after the seek.
      const endAt = at + (await trial.connect(move(1), busy)).micros + BUSY_MICROS;
      expectEqual('the new special', [{ number: specials + 1, at: endAt }], trial.specials().slice(specials));
      await trial.send(trial.command(move(1), { at: at + BUSY_MICROS - 1 }), busy);
      trial.at = endAt;
      await trial.connect(move(1));
      await expectMoved(trial, [1]);
    }),
    rule('power-off', 'a power-off fault refuses connects until `ready`', async (trial) => {
      for (let turn = 0; turn < 2; turn++)
        await trial.connect(move(1), { status: status(2, 0), powerOff: true, started: false });
      await trial.act({ do: 'ready' });
      await trial.connect(move(1), { powerOff: false });
      await expectMoved(trial, [1]);
    }),
    rule('inoperative', 'an inoperative fault lasts until the next boot', async (trial) => {
      await trial.connect(move(1), { status: faults.inoperative, started: false });
      await trial.sendAction(trial.action({ do: 'ready' }));
      await trial.connect(move(1), { status: faults.inoperative, started: false });
      await trial.boot();
      await profile.prepare?.(trial);
      await trial.connect(REQUEST_STATUS, { major: 0 });
    }),
    rule(
      'lost-interrupt',
      'a lost interrupt does the work once, and withholds the answer until a reissue',
      async (trial) => {
        const command = trial.command(move(1));
        await trial.expectIgnored(command);
        await trial.expectIgnored(command);
        await trial.send({ ...command, issue: 1 });
        await expectMoved(trial, [1]);
      },
    ),
  ];
}
