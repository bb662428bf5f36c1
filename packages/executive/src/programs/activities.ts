import type { CardName } from '../deck/control-card.ts';
import type { Activity, Limits, Plan } from '../deck/plan.ts';
import type { Routine, Slave } from '../slave/slave.ts';
import { type Briefing, CONVER_LIMITS, checkConver, conver } from './conver.ts';

export interface ActivityProgram {
  limits: Limits;
  /** Called when all the activity's cards have been read, and it is still the plan's last. It throws a DeckError. */
  check(activity: Activity, plan: Plan): void;
  main(slave: Slave, briefing: Briefing): Routine;
}

/** The control cards that start an activity. */
export const ACTIVITIES: Partial<Record<CardName, ActivityProgram>> = {
  CONVER: { limits: CONVER_LIMITS, check: checkConver, main: conver },
};
