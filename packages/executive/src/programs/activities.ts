// The programs that an activity can run, and what the executive knows of each.

import { CORE_BLOCK_WORDS } from '@gecos/ge600';
import { type ControlCard, DeckError, fieldsOf } from '../deck/control-card.ts';
import type { Activity, Limits, Plan } from '../deck/plan.ts';
import type { Job } from '../jobs/job.ts';
import type { UnitRemarks } from '../remarks.ts';
import type { Routine, Slave } from '../slave/slave.ts';
import { SECOND } from '../system.ts';
import { CONVER } from './conver.ts';
import { ECHO } from './echo.ts';
import { EXECUTE } from './execute.ts';
import { GMAP } from './gmap.ts';

export interface ActivityProgram {
  name: string;
  limits: Limits;
  /** The least core that `$ LIMITS` can leave it, if that is less than it usually has. */
  leastWords?: number;
  /** What the fields of its card may be. */
  options?: readonly string[];
  /** The file code of the cards that follow it with no `$ DATA`. */
  dataCode?: string;
  /** Called at its card. It throws a DeckError. */
  begin?(activity: Activity, plan: Plan): void;
  /** Called when all the activity's cards have been read, and it is still the plan's last. It throws a DeckError. */
  check?(activity: Activity, plan: Plan): void;
  /** Without it, the activity runs the machine code of its `object`. */
  main?(slave: Slave, briefing: Briefing): Routine;
}

/** What a utility may know beyond its MMEs, so that its messages can name places. */
export interface Briefing {
  job: Job;
  activity: Activity;
  unitOf(fileCode: string): string;
  /** The block at which a linked file stands. */
  positionOf(fileCode: string): number;
  takeRemarks(fileCode: string): UnitRemarks;
  /** Adds a line to the execution report. */
  note(text: string): void;
  /** Says that the abort which follows is about this file. */
  blame(fileCode: string): void;
}

/** Slave programs that an installation has beside the utilities, by name. */
export type Library = Readonly<Record<string, (slave: Slave) => Routine>>;

const UTILITIES: readonly ActivityProgram[] = [CONVER, ECHO];

/** GECOS's defaults for a user's program. */
const PROGRAM_LIMITS: Limits = { micros: 180 * SECOND, words: 16 * CORE_BLOCK_WORDS, lines: 5000 };

/** The program that a card starts, if it is an activity card. */
export function programOf(card: ControlCard, library: Library): ActivityProgram | undefined {
  if (card.name !== 'PROGRAM') return [CONVER, GMAP, EXECUTE].find((it) => it.name === card.name);
  const [name] = fieldsOf(card);
  if (Object.hasOwn(library, name)) return { name, limits: PROGRAM_LIMITS, main: (slave) => library[name](slave) };
  const utility = UTILITIES.find((it) => it.name === name);
  if (utility) return utility;
  const known = [...UTILITIES.map((it) => it.name), ...Object.keys(library)].join(', ');
  throw new DeckError(card.line, `$ PROGRAM: there is no program '${name}'; this installation has ${known}`);
}
