// A fault plan as a file. It is checked against the site, because a fault that could never strike would pass unnoticed.

import { type FaultPlan, faultFields, faultSeed } from '@gecos/protocol';
import { checkValue, readYaml, type Site } from '@gecos/site';
import * as z from 'zod';
import { objectionTo, PANEL_UNPROMPTED, spelt, targetsOf } from './kinds.ts';

/** A bound, since every fault is looked at for every connect. */
export const MAX_PLANNED_FAULTS = 1000;

function planSchema(site: Site): z.ZodType<FaultPlan> {
  const targets = targetsOf(site);
  const fault = z
    .strictObject({
      ...faultFields.shape,
      target: z.string().transform((name) => spelt(name, targets)),
      kind: z.string().toLowerCase(),
    })
    .superRefine((it, context) => {
      const objection = it.target === 'panel' ? { key: 'target', message: PANEL_UNPROMPTED } : objectionTo(it, targets);
      if (objection) context.addIssue({ code: 'custom', message: objection.message, path: [objection.key] });
    });
  return z.strictObject({ seed: faultSeed.default(0), faults: z.array(fault).max(MAX_PLANNED_FAULTS) });
}

/** Reads YAML or JSON. A mistake throws a DescriptionError that gives its line and the choices. */
export function readPlan(text: string, fileName: string, site: Site): FaultPlan {
  return readYaml(text, fileName, planSchema(site));
}

/** The same check, for a plan that a program made. */
export function makePlan(value: unknown, site: Site): FaultPlan {
  return checkValue(value, 'the fault plan', planSchema(site));
}
