// What each control card between $ SNUMB and $ ENDJOB does to its job.

import type { Job } from '../jobs/job.ts';
import { programOf } from '../programs/activities.ts';
import type { System } from '../system.ts';
import {
  type ControlCard,
  DeckError,
  FILE_CARDS,
  fieldsOf,
  refuseExtraFields,
  unknownCard,
  wholeNumber,
} from './control-card.ts';
import { readFileCard } from './file-card.ts';
import type { FileUse, Plan } from './plan.ts';

/** The urgency is checked, and no more: jobs are served in the order of the deck. */
export function readSnumb(card: ControlCard): string {
  refuseExtraFields(card, 2);
  const [snumb, urgency] = fieldsOf(card);
  if (!/^[A-Z0-9]{1,5}$/.test(snumb) || /^0+$/.test(snumb)) {
    throw new DeckError(card.line, `$ SNUMB: a job's name is 1 to 5 letters or digits, not all zeros; not '${snumb}'`);
  }
  if (urgency) wholeNumber(card, urgency, 'the urgency', 1, 63);
  return snumb;
}

/** Gives the file, if the card is a file card. */
export function interpret(card: ControlCard, job: Job, { site, library }: System): FileUse | undefined {
  const { name, line } = card;
  const { plan } = job;
  const program = programOf(card, library);
  const fileCard = FILE_CARDS.find((it) => it === name);
  if (fileCard) return plan.addFile(readFileCard(card, fileCard, site));
  if (program) {
    checkLastActivity(plan);
    plan.addActivity(card, program);
  } else if (name === 'IDENT') job.ident = card.text;
  else if (name === 'COMMENT')
    job.comments.push({ activity: Math.max(plan.activities.length - 1, 0), text: card.text });
  else if (name === 'LIMITS') plan.setLimits(card);
  else if (name === 'ETC') throw new DeckError(line, '$ ETC must follow a card whose fields end with a comma');
  else if (name === 'ENDCOPY') throw new DeckError(line, '$ ENDCOPY has no $ DATA with COPY before it');
  else if (name !== 'ENDJOB') throw unknownCard(card);
  return undefined;
}

export function checkLastActivity(plan: Plan): void {
  const activity = plan.activities.at(-1);
  activity?.program.check?.(activity, plan);
}
