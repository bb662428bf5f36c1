// Reads and checks what `gecos chaos` is given besides its seeds: decks, a site, mounts and services.

import { statSync } from 'node:fs';
import type { UserDecks } from '@gecos/chaos';
import { parseMount, UsageError } from '@gecos/installation';
import { deckAt, isStandardInput } from './decks.ts';
import { checkMounts } from './mounts.ts';
import { siteAt } from './site-and-plan.ts';
import { checkServices, parseService } from './user-services.ts';

export interface DeckInputs {
  site?: string;
  mount?: string[];
  service?: string[];
  cut?: boolean;
}

/** A pipe can be read only once, and a name such as /dev/fd/3 means nothing to a later command. */
export const canReadAgain = (path: string): boolean =>
  !isStandardInput(path) && !/^\/(dev\/fd|proc\/self)\//.test(path) && statSync(path).isFile();

/** Returns undefined if there is no deck, so that the workloads are to be generated. */
export function userDecks(paths: readonly string[], inputs: DeckInputs): UserDecks | undefined {
  if (paths.length === 0) {
    const stray = (['service', 'site', 'mount', 'cut'] as const).find((name) => inputs[name] !== undefined);
    if (!stray) return undefined;
    const cause = 'without one, each seed makes up a site, mounts and callers, which only our own devices can follow';
    throw new UsageError(`--${stray} needs a deck, as in gecos chaos my.job; ${cause}`);
  }
  const site = siteAt(inputs.site);
  const mounts = inputs.mount?.map(parseMount) ?? [];
  const services = inputs.service?.map(parseService) ?? [];
  checkMounts({ site, mounts });
  checkServices({ services, site, mounts });
  const decks = paths.map((path) => ({ ...deckAt(path), path: canReadAgain(path) ? path : undefined }));
  const sitePath = inputs.site === undefined || canReadAgain(inputs.site) ? inputs.site : null;
  return { decks, cut: inputs.cut, site, sitePath, mounts, services };
}
