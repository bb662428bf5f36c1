import { encodeMessage } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { CommitKill } from './commit-kill.ts';

test('a device that is held still takes the roll call of a restarted processor, and no action', () => {
  const kill = new CommitKill({ folder: temporaryFolder(), media: [], onStep() {} });
  kill.around({ kill() {} }).kill(0, () => {});
  const passes = (direction, subject, kind) => kill.passes(direction, subject, encodeMessage({ kind }));
  expect(['roll-call', 'action'].map((kind) => passes('in', 'unit.CP1.control', kind))).toEqual([true, false]);
  expect(['present', 'done'].map((kind) => passes('out', 'processor.report', kind))).toEqual([true, false]);
});
