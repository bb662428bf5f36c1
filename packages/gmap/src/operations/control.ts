// Switches, and the control of the listing and of the object deck.

import { partsOf } from '../field.ts';
import { Mistake, quoted } from '../mistakes.ts';
import type { Operation } from '../pass.ts';

/** With no field, a switch changes over. */
function toggle(name: string, isListingControl = true): Operation {
  return {
    field: 'optional',
    isListingControl,
    assemble({ switches, savedSwitches }, field) {
      savedSwitches[name] ??= [];
      const saved = savedSwitches[name];
      if (!field) switches[name] = !switches[name];
      for (const word of partsOf(field)) {
        if (word === 'ON' || word === 'OFF') switches[name] = word === 'ON';
        else if (word === 'SAVE') saved.push(switches[name]);
        else if (word !== 'RESTORE') throw new Mistake(`${name} takes ON, OFF, SAVE or RESTORE, not ${quoted(word)}`);
        else if (saved.length > 0) switches[name] = saved.pop();
        else throw new Mistake(`there is nothing to restore; put ${name} SAVE before this line`);
      }
    },
  };
}

/** `level` is 0 for the title, 1 for the subtitle, and nothing for a plain eject. */
function newPage(level?: number): Operation {
  return {
    field: 'text',
    isListingControl: true,
    assemble(pass, text) {
      if (level !== undefined) pass.titles = pass.titles.with(level, text);
      pass.statement.page = pass.titles;
    },
  };
}

/** There is no object deck and no library of macros, so these have nothing to do. */
const ACCEPTED = ['ABS', 'FUL', 'TCD', 'LBL', 'CPR', 'EDITP', 'PUNCH', 'LODM', 'REM'];

export const CONTROL_OPERATIONS: Record<string, Operation> = {
  ...Object.fromEntries(ACCEPTED.map((name): [string, Operation] => [name, { field: 'text', assemble: () => {} }])),
  ...Object.fromEntries(['LIST', 'DETAIL', 'PMC', 'PCC', 'REF'].map((name) => [name, toggle(name)])),
  INHIB: toggle('INHIB', false),
  CRSM: toggle('CRSM', false),
  TTL: newPage(0),
  TTLS: newPage(1),
  EJECT: newPage(),
};
