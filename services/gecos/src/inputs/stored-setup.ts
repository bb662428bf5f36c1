// What a boot records of its launcher's inputs, in `Setup.stored`, and how two such records differ. The site is beside
// it in the checkpoint. The keys are a stored format.

import { createHash } from 'node:crypto';
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { mountText } from '@gecos/installation';
import { ifPossible, type Mount, usingFile } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import type { FaultPlan } from '@gecos/protocol';
import { descriptionOf, type Site } from '@gecos/site';
import * as z from 'zod';
import type { Given } from './site-and-plan.ts';

const READ_BYTES = 1024 * 1024;

const storedMount = z.object({
  name: z.string(),
  /** The path as it was given, and as it is from any folder. */
  path: z.string(),
  realPath: z.string(),
  ring: z.boolean(),
  sevenTrack: z.boolean(),
  cut: z.boolean(),
  /** Absent for a reel with a ring, which the jobs themselves change. Its handler checks it while it is mounted. */
  contents: z.object({ size: z.number(), sha256: z.string() }).optional(),
});

export const storedSetup = z.object({
  mounts: z.array(storedMount),
  plan: z.looseObject({ seed: z.number(), faults: z.array(z.unknown()) }).optional(),
  /** The value of `--seed`, which is also in `plan`. */
  seed: z.number().optional(),
  /** The names of the library's programs. */
  programs: z.array(z.string()),
  /** The types that had a `--service`. Its command is not kept, since a folder should not decide what is run. */
  services: z.array(z.string()).default([]),
});

export type StoredSetup = z.output<typeof storedSetup>;
type StoredMount = z.output<typeof storedMount>;

/** A file that does not exist yet, such as a blank reel, gets the real path of its folder. */
function realPathOf(path: string): string {
  const whole = resolve(path);
  try {
    return realpathSync(whole);
  } catch {
    return whole === dirname(whole) ? whole : join(realPathOf(dirname(whole)), basename(whole));
  }
}

function contentsOf(path: string): StoredMount['contents'] {
  try {
    if (!statSync(path).isFile()) return undefined;
  } catch {
    return undefined;
  }
  return ifPossible(() =>
    usingFile(diskFolder('.').outside(path), 'read', (file) => {
      const hash = createHash('sha256');
      const size = file.size();
      const buffer = new Uint8Array(Math.min(size, READ_BYTES));
      for (let at = 0; at < size; at += READ_BYTES) hash.update(buffer.subarray(0, file.read(buffer, at)));
      return { size, sha256: hash.digest('hex') };
    }),
  );
}

export function storeSetup(
  { mounts, seed, programs = [], services = [] }: Given,
  plan: FaultPlan | undefined,
): StoredSetup {
  const stored = mounts.map((mount) => ({
    ...mount,
    realPath: realPathOf(mount.path),
    contents: mount.ring ? undefined : contentsOf(mount.path),
  }));
  const types = services.map(({ type }) => type).toSorted();
  return JSON.parse(JSON.stringify({ mounts: stored, plan, seed, programs: programs.toSorted(), services: types }));
}

/** The path stays as it was given if that still leads to the file, since messages and the units' records have it so. */
export function restoreMount({ name, path, realPath, ring, sevenTrack, cut }: StoredMount): Mount {
  return { name, path: realPathOf(path) === realPath ? path : realPath, ring, sevenTrack, cut };
}

export function siteDifferences(before: Site, now: Site): string[] {
  const [a, b]: Record<string, unknown>[] = [before, now].map((site) =>
    JSON.parse(JSON.stringify(descriptionOf(site))),
  );
  const keys = Object.keys({ ...a, ...b }).filter((key) => !isDeepStrictEqual(a[key], b[key]));
  return keys.length > 0 ? [`the site differs in ${keys.join(', ')}`] : [];
}

export function setupDifferences(before: StoredSetup, now: StoredSetup): string[] {
  const names = new Set([...before.mounts, ...now.mounts].map(({ name }) => name));
  const on = ({ mounts }: StoredSetup, name: string): StoredMount[] => mounts.filter((it) => it.name === name);
  const found = [...names].flatMap((name) => mountDifferences(name, on(before, name), on(now, name)));
  if (!isDeepStrictEqual(before.plan?.faults, now.plan?.faults))
    found.push(before.plan ? 'the fault plan differs' : 'there was no fault plan');
  else if (before.plan?.seed !== now.plan?.seed) found.push(`the seed was ${before.plan?.seed}, not ${now.plan?.seed}`);
  const missing = before.programs.filter((name) => !now.programs.includes(name));
  if (missing.length > 0) found.push(`the library programs ${missing.join(', ')} are missing`);
  for (const type of new Set([...before.services, ...now.services])) {
    if (!now.services.includes(type)) found.push(`its ${type} was a --service`);
    if (!before.services.includes(type)) found.push(`its ${type} was no --service`);
  }
  return found;
}

function mountDifferences(name: string, before: readonly StoredMount[], now: readonly StoredMount[]): string[] {
  const textOf = (mounts: readonly StoredMount[]): string =>
    mounts.map((mount) => mountText({ ...mount, path: mount.realPath })).join(' and ');
  if (before.length === 0) return [`nothing was mounted as ${name}`];
  if (textOf(before) !== textOf(now)) return [`the mount was ${textOf(before)}, not ${textOf(now) || 'none'}`];
  return now
    .filter(({ contents }, index) => !isDeepStrictEqual(contents, before[index].contents))
    .map(({ path, contents }) => `${path}, mounted as ${name}, ${contents ? 'has changed' : 'cannot be read'}`);
}
