// $ EXECUTE: loads the job's last assembly from its B*, at the addresses of its listing, and runs it.

import { SECOND, SWITCH_OPTIONS } from '@gecos/executive';
import { CORE_BLOCK_WORDS } from '@gecos/ge600';
import { DeckError } from '../deck/control-card.ts';
import type { ActivityDefinition } from '../deck/planner.ts';

export const EXECUTE: ActivityDefinition = {
  name: 'EXECUTE',
  limits: { micros: 180 * SECOND, words: 17 * CORE_BLOCK_WORDS, lines: 5000 },
  leastWords: 0,
  dataCode: 'I*',
  options: ['DUMP', 'NDUMP', ...SWITCH_OPTIONS],
  begin(activity, { activities }) {
    const object = activities.findLast((it) => it.object)?.object;
    if (!object)
      throw new DeckError(activity.line, '$ EXECUTE has no program; a $ GMAP must come before it in the job');
    object.last = activities.length - 1;
    activity.object = object;
  },
};
