// Finds out which device faults each of the user's services takes, by arming each kind so that it never strikes.

import { join } from 'node:path';
import { ClientSession, InstallationWatcher, inject, NO_OUTPUT } from '@gecos/client';
import { hostInstallation } from '@gecos/client/node';
import { faultKindsOf } from '@gecos/devices';
import { InstallationError, type Setup, UsageError } from '@gecos/installation';
import { unitsOf } from '@gecos/site';
import type { Usage } from '../decks/deck-scenario.ts';
import { inScratch } from './scratch.ts';
import type { TrialOptions } from './trial.ts';
import type { CopiedDecks } from './user-decks.ts';
import { ANSWER_SECONDS } from './watch-answers.ts';

const NEVER = 1e9;

export async function kindsTakenBy(
  { site, services }: CopiedDecks,
  { startCluster, interrupt }: Pick<TrialOptions, 'startCluster' | 'interrupt'>,
): Promise<Usage['kindsTaken']> {
  const taken: Usage['kindsTaken'] = {};
  if (services.length === 0) return taken;
  if (!startCluster) throw new UsageError('--service needs a cluster');
  const { error } = await inScratch((folder) => {
    const setup: Setup = { site, services, out: join(folder, 'out'), mounts: [], speed: 'max', fsync: false };
    return hostInstallation({ setup, start: () => startCluster(setup, NO_OUTPUT) }, async (installation) => {
      const silence = new AbortController();
      const session = new ClientSession(installation, AbortSignal.any([interrupt, silence.signal]));
      let asked = services.map(({ type }) => type).join(' or ');
      const cancel = installation.clock.after(1000 * ANSWER_SECONDS, () => {
        const cause = `--service ${asked}: with no fault, it did not answer within ${ANSWER_SECONDS} seconds`;
        silence.abort(new InstallationError(`${cause}; gecos verify tells which rule it breaks`));
      });
      try {
        await new InstallationWatcher(session, NO_OUTPUT).awaitBoot();
        for (const { type } of services) {
          asked = type;
          taken[type] = [];
          for (const kind of faultKindsOf(type)) {
            const fault = { target: unitsOf(site, type)[0].name, kind, after: NEVER };
            const isTaken = await inject(session, { id: `${type}-${kind}`, fault, seed: 0 }).catch((refusal) => {
              if (!(refusal instanceof UsageError)) throw refusal;
            });
            if (isTaken) taken[type].push(kind);
          }
        }
      } finally {
        cancel();
        session.close();
      }
    });
  });
  if (error !== undefined) throw error;
  return taken;
}
