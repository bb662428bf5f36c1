import { CORE_BLOCK_WORDS } from '@gecos/ge600';
import { type ControlCard, DeckError, fieldsOf } from '../deck/control-card.ts';
import type { Activity, Limits, Plan } from '../deck/plan.ts';
import type { Routine, Slave } from '../slave/slave.ts';
import { SECOND } from '../system.ts';
import { type Briefing, CONVER_LIMITS, checkConver, conver } from './conver.ts';
import { ECHO_LIMITS, echo } from './echo.ts';

export interface ActivityProgram {
  name: string;
  limits: Limits;
  /** Called when all the activity's cards have been read, and it is still the plan's last. It throws a DeckError. */
  check?(activity: Activity, plan: Plan): void;
  main(slave: Slave, briefing: Briefing): Routine;
}

/** Slave programs that an installation has beside the utilities, by name. */
export type Library = Readonly<Record<string, (slave: Slave) => Routine>>;

const CONVER: ActivityProgram = { name: 'CONVER', limits: CONVER_LIMITS, check: checkConver, main: conver };

const UTILITIES: readonly ActivityProgram[] = [CONVER, { name: 'ECHO', limits: ECHO_LIMITS, main: echo }];

/** GECOS's defaults for a user's program. */
const PROGRAM_LIMITS: Limits = { micros: 180 * SECOND, words: 16 * CORE_BLOCK_WORDS, lines: 5000 };

/** The program that a card starts, if it is an activity card. */
export function programOf(card: ControlCard, library: Library): ActivityProgram | undefined {
  if (card.name !== 'PROGRAM') return card.name === 'CONVER' ? CONVER : undefined;
  const [name] = fieldsOf(card);
  if (Object.hasOwn(library, name)) return { name, limits: PROGRAM_LIMITS, main: (slave) => library[name](slave) };
  const utility = UTILITIES.find((it) => it.name === name);
  if (utility) return utility;
  const known = [...UTILITIES.map((it) => it.name), ...Object.keys(library)].join(', ');
  throw new DeckError(card.line, `$ PROGRAM: there is no program '${name}'; this installation has ${known}`);
}
