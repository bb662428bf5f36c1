// Bugs that seeds have found, each brought about directly.

import { MessageCode } from '@gecos/ios';
import { expect, test } from 'vitest';
import { job, machine } from '../support/machine.ts';
import { accountingReels } from '../support/reels.ts';
import { dial, remoteSite } from '../support/remote.ts';
import { numbers } from '../support/slave.ts';

test('a call to TSS has one accounting record, however close to its end the stop comes', () => {
  const counts = numbers(25).map((tenthsOfMs) => {
    const rig = machine({ site: remoteSite() });
    const caller = dial(rig, 'AB', 'TSS');
    caller.expect(/\*/);
    caller.say('BYE');
    while (caller.isConnected) rig.clock.advance(0.1);
    rig.clock.advance(tenthsOfMs / 10);
    rig.stop();
    return accountingReels(rig.out)[0].records.filter((it) => it.source === 7).length;
  });
  expect(counts).toEqual(Array(25).fill(1));
});

test('a stop types the messages that wait behind a question which the automatic operator has answered', () => {
  const rig = machine({ faults: [{ target: 'PR2', kind: 'attention' }] });
  rig.submit(job('A', '$ CONVER', '$ PRINT OT', '$ DATA IN', 'X'));
  rig.until(() => rig.unit('TY1').sct.holder?.secondCommand);
  rig.executive.console.tell(MessageCode.comment, 'LAST WORDS');
  rig.stop();
  expect(rig.console().slice(-2)).toEqual([expect.stringMatching(/R,A,S\? PR2 R$/), 'LAST WORDS']);
});

test('a DATANET-30 that is busy for three reads of data in a row keeps its callers', () => {
  // The first two connects read the call, and each time-out is followed by a read of the ICM and one of the data.
  const faults = [1, 3, 5].map((after) => ({ target: 'DN1', kind: 'busy', after }));
  const rig = machine({ site: remoteSite(), faults });
  const caller = dial(rig, 'AB', 'TSS');
  rig.until(() => caller.heard.includes('*') || !caller.isConnected);
  expect(rig.trace.filter((it) => it.outcome === 'time-out')).toHaveLength(3);
  expect([caller.isConnected, caller.heard]).toEqual([true, expect.stringContaining('TIME-SHARING')]);
});
