// A fault plan as a file. It is checked against the site, because a fault that could never strike would pass unnoticed.

import { type FaultPlan, faultSeed, faultTiming } from '@gecos/bus';
import { decodeText } from '@gecos/media';
import { readYaml, type Site } from '@gecos/site';
import { z } from 'zod';
import { objectionTo, targetsOf } from './kinds.ts';

function planSchema(site: Site): z.ZodType<FaultPlan> {
  const targets = targetsOf(site);
  const spelt = (name: string): string =>
    [name, name.toUpperCase(), name.toLowerCase()].find((it) => targets.has(it)) ?? name;
  const fault = z
    .strictObject({
      target: z.string().transform(spelt),
      kind: z.string().toLowerCase(),
      ...faultTiming.shape,
      // Known, so that a pause is refused for its kind and not for this key.
      seconds: z.number().optional(),
    })
    .superRefine(({ target, kind, seconds }, context) => {
      const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', message, path: [key] });
      const objection = objectionTo(target, kind, targets);
      if (objection) refuse(objection.key, objection.message);
      else if (seconds !== undefined) refuse('seconds', `'${kind}' takes no seconds; use after, times or rate`);
    });
  return z.strictObject({ seed: faultSeed.default(0), faults: z.array(fault) });
}

/** Reads YAML or JSON. A mistake throws a DescriptionError that gives its line and the choices. */
export function readPlan(bytes: Uint8Array, fileName: string, site: Site): FaultPlan {
  return readYaml(decodeText(bytes), fileName, planSchema(site));
}
