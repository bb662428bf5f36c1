// Reads a fault plan and checks it against the site. Without that check, a fault that could never strike would go
// unnoticed.

import { type FaultPlan, faultFields, faultSeed } from '@gecos/protocol';
import { checkValue, readYaml, type Site } from '@gecos/site';
import * as z from 'zod';
import { canonicalTarget, PANEL_HAS_NO_CONNECTS, problemWith, targetsOf } from './kinds.ts';

/** A plan's size is limited because the director checks every fault at every connect. */
export const MAX_PLANNED_FAULTS = 1000;

function planSchema(site: Site): z.ZodType<FaultPlan> {
  const targets = targetsOf(site);
  const fault = z
    .strictObject({
      ...faultFields.shape,
      target: z.string().transform((name) => canonicalTarget(name, targets)),
      kind: z.string().toLowerCase(),
    })
    .superRefine((it, context) => {
      const problem =
        it.target === 'panel' ? { key: 'target', message: PANEL_HAS_NO_CONNECTS } : problemWith(it, targets);
      if (problem) context.addIssue({ code: 'custom', message: problem.message, path: [problem.key] });
    });
  return z.strictObject({ seed: faultSeed.default(0), faults: z.array(fault).max(MAX_PLANNED_FAULTS) });
}

/** Reads a plan in YAML or JSON. A mistake throws a DescriptionError with its line and the valid choices. */
export function readPlan(text: string, fileName: string, site: Site): FaultPlan {
  return readYaml(text, fileName, planSchema(site));
}

/** Checks a plan that a program has built, as `readPlan` checks a file. */
export function makePlan(value: unknown, site: Site): FaultPlan {
  return checkValue(value, 'the fault plan', planSchema(site));
}
