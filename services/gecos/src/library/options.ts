// Reads the options that several of the library's calls share. A mistake names its option.

import { isUint8Array } from 'node:util/types';
import { parseMount } from '@gecos/installation';
import type { Mount } from '@gecos/media';
import { makeSite, type Site, type SiteDescription } from '@gecos/site';
import * as z from 'zod';
import { checkMounts } from '../inputs/mounts.ts';
import { siteAt } from '../inputs/site-and-plan.ts';
import { blaming, checkArgument } from './public-errors.ts';
import type { StartOptions } from './types.ts';

/** Node's calls for files and processes throw at a NUL. */
export const osString = z.string().refine((text) => !text.includes('\0'), 'it holds a NUL');

/** `instanceof` would refuse the bytes of a test runner that has its own globals. */
export const deckText = z.custom((it) => typeof it === 'string' || isUint8Array(it), 'expected text or bytes');

/** The content of a site that is an object is checked by `siteFrom`. */
export const siteOption = z.union([osString, z.looseObject({})]);

export const signalOption = z.instanceof(AbortSignal);

/** Every option may be left out, and an unknown one is refused. */
export function checkOptions<Options>(options: Options, shape: Record<keyof Options, z.ZodType>): void {
  checkArgument('options', options, z.strictObject(shape).partial());
}

export function siteFrom(site: StartOptions['site']): Site {
  return blaming('options.site', () => (typeof site === 'object' ? makeSite(site as SiteDescription) : siteAt(site)));
}

export function mountsFrom(mounts: readonly string[] = []): Mount[] {
  return mounts.map((text, index) => blaming(`options.mounts[${index}]`, () => parseMount(text)));
}

/** Checks the mounts of a setup. The last `given` of them are the caller's, and any others are from the folder. */
export function checkEachMount(setup: Parameters<typeof checkMounts>[0], given: number): void {
  const { mounts } = setup;
  for (const index of mounts.keys()) {
    const own = index - (mounts.length - given);
    const path = own < 0 ? 'options.resume' : `options.mounts[${own}]`;
    blaming(path, () => checkMounts({ ...setup, mounts: mounts.slice(0, index + 1) }));
  }
}
