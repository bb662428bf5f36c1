// Decides what an installation starts with, from what the user gave and what the folder holds. Unfinished work must go
// on with the site, the mounts and the plan that it began with.

import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { refuseIfInUse } from '@gecos/client/node';
import { makePlan } from '@gecos/faults';
import { type Setup, UsageError } from '@gecos/installation';
import { hasProcessorFiles } from '@gecos/journal';
import { ifPossible, type Mount } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { STORAGE_FAULT_KINDS } from '@gecos/protocol';
import { makeSite, type Site, unitsOf } from '@gecos/site';
import { LeftWork } from './left-work.ts';
import { checkMountNames } from './mounts.ts';
import { asGiven, type Given } from './site-and-plan.ts';
import {
  restoreMount,
  type StoredSetup,
  setupDifferences,
  siteDifferences,
  storedSetup,
  storeSetup,
} from './stored-setup.ts';
import { checkServices } from './user-services.ts';

/** The faults of the processor that kill it, or strike its files. */
const NEED_JOURNAL: readonly string[] = ['kill', ...STORAGE_FAULT_KINDS];

export interface Launch {
  setup: Pick<Setup, 'site' | 'mounts' | 'faults' | 'services' | 'journal' | 'start' | 'stored'>;
  /** The work that the start goes on with, or that its cold boot takes over. */
  left?: LeftWork;
}

/** Boots anew, whatever the folder holds. Without `mustJournal`, only a plan that strikes the journal gives one. */
export function launchAnew(given: Given, mustJournal: boolean): Launch {
  const { site, mounts, faults } = asGiven(given);
  const { services = [] } = given;
  checkServices({ services, site, mounts });
  const journal =
    mustJournal || faults?.faults.some(({ target, kind }) => target === 'processor' && NEED_JOURNAL.includes(kind));
  const stored = journal ? storeSetup({ ...given, mounts }, faults) : undefined;
  return { setup: { site, mounts, faults, services, journal, start: 'anew', stored } };
}

/**
 * Goes on with the folder's work, or takes it over by a cold boot. Throws if what is given does not suit that work.
 * `resume` also uses omitted inputs again if the last boot has only its stop left to do. `cold` is how the user
 * asks for a cold boot.
 */
export function launchOn(
  out: string,
  given: Given,
  how: 'go-on' | 'resume' | 'cold',
  cold = '`gecos up --cold`',
): Launch {
  const isCold = how === 'cold';
  const left = LeftWork.in(out);
  const stored = storedSetup.safeParse(left?.stored).data;
  const reuses = left && (left.isUnfinished || (how === 'resume' && !left.catalogue.isClosed));
  const completed = reuses ? withOmitted(given, left.site, stored, isCold) : withDiscsKept(given, left);
  const { setup } = launchAnew(completed, true);
  if (isCold || !left) return { setup: { ...setup, start: isCold ? 'cold' : 'go-on' }, left };

  const ofSite = left.site ? siteDifferences(left.site, setup.site) : [];
  const differences = [...ofSite, ...(stored ? setupDifferences(stored, setup.stored as StoredSetup) : [])];
  if (left.isUnfinished ? differences.length > 0 : wouldLoseListings(left, setup.site)) {
    refuseIfInUse(out);
    const causes = (left.isUnfinished ? differences : ofSite).join('; ');
    const advice = `go on with what it had, or make a cold boot with ${cold}`;
    throw new UsageError(`${out} holds work (${left.text}), but ${causes}; ${advice}`);
  }
  // A cold boot loses nothing when no job is unfinished.
  return { setup: { ...setup, start: differences.length > 0 ? 'cold' : 'go-on' }, left };
}

export function refuseIfNoJournal(out: string): void {
  if (ifPossible(() => hasProcessorFiles(diskFolder(out)))) return;
  refuseIfInUse(out);
  throw new UsageError(
    `${out} has no journal to resume: only \`up\` and a cluster keep one; name its folder with --out`,
  );
}

/**
 * A cold boot is the way out of a bad plan, a lost file or another site. So it takes over no plan, and only the mounts
 * that it can use.
 */
function withOmitted(
  given: Given,
  earlierSite: Site | undefined,
  stored: StoredSetup | undefined,
  isCold: boolean,
): Given {
  const site = given.site ?? earlierSite ?? makeSite();
  const omitted = (stored?.mounts ?? [])
    .filter(({ name }) => !given.mounts.some((mount) => mount.name === name))
    .map(restoreMount);
  const mounts = [...omitted.filter((mount) => !isCold || isUsable(mount, site)), ...given.mounts];
  if (isCold || !stored?.plan) return { ...given, site, mounts };
  const planFor = given.planFor ?? (() => makePlan(stored.plan, earlierSite ?? site));
  return { ...given, site, mounts, planFor, seed: given.seed ?? stored.seed };
}

function isUsable(mount: Mount, site: Site): boolean {
  try {
    checkMountNames([mount], site);
    return existsSync(mount.ring ? dirname(mount.path) : mount.path);
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

function withDiscsKept(given: Given, left: LeftWork | undefined): Given {
  return !given.site && left && wouldLoseListings(left, makeSite()) ? { ...given, site: left.site } : given;
}

/** The listings that are held for stations are on the discs, where another site may not find them. */
function wouldLoseListings({ heldListings, site }: LeftWork, next: Site): boolean {
  return heldListings > 0 && !!site && !isDeepStrictEqual(unitsOf(site, 'disc'), unitsOf(next, 'disc'));
}
