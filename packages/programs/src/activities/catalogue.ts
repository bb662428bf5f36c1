// Looks up the program that an activity card names.

import { type Limits, SECOND } from '@gecos/executive';
import { CORE_BLOCK_WORDS } from '@gecos/ge600';
import { GeneratorSlave, type SlaveRoutine } from '@gecos/gefrc';
import { type ControlCard, DeckError, fieldsOf } from '../deck/control-card.ts';
import type { ActivityDefinition } from '../deck/planner.ts';
import { CONVER } from './conver.ts';
import { ECHO } from './echo.ts';
import { EXECUTE } from './execute.ts';
import { GMAP } from './gmap.ts';

/** The slave programs that a user has added to the installation, by name. `$ PROGRAM` runs them. */
export type ProgramLibrary = Readonly<Record<string, (slave: GeneratorSlave) => SlaveRoutine>>;

const UTILITIES: readonly ActivityDefinition[] = [CONVER, ECHO];

/** GECOS's defaults for a user's program. */
const PROGRAM_LIMITS: Limits = { micros: 180 * SECOND, words: 16 * CORE_BLOCK_WORDS, lines: 5000 };

/** Returns the program that the card starts, or undefined if it is not an activity card. */
export function programOf(card: ControlCard, library: ProgramLibrary): ActivityDefinition | undefined {
  if (card.name !== 'PROGRAM') return [CONVER, GMAP, EXECUTE].find((it) => it.name === card.name);
  const [name] = fieldsOf(card);
  if (Object.hasOwn(library, name))
    return { name, limits: PROGRAM_LIMITS, createCode: (memory) => new GeneratorSlave(memory, library[name]) };
  const utility = UTILITIES.find((it) => it.name === name);
  if (utility) return utility;
  const known = [...UTILITIES.map((it) => it.name), ...Object.keys(library)].join(', ');
  throw new DeckError(card.line, `$ PROGRAM: there is no program '${name}'; this installation has ${known}`);
}
