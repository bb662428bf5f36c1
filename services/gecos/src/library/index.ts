// The entry point of gecos-ios, which runs an embedded installation inside a program or a test.

import { rmSync } from 'node:fs';
import type { KnownDeck } from '@gecos/client';
import { hostInstallation } from '@gecos/client/node';
import { makePlan } from '@gecos/faults';
import { parseMount, type Setup, UsageError } from '@gecos/installation';
import { temporaryFolder } from '@gecos/installation/node';
import type { EmbeddedInstallation } from '@gecos/simulator';
import { makeSite, type SiteDescription } from '@gecos/site';
import * as z from 'zod';
import { launchAnew, launchOn } from '../inputs/launch.ts';
import { decksForSummary, type LeftWork, NO_DECKS_LEFT } from '../inputs/left-work.ts';
import { checkMounts } from '../inputs/mounts.ts';
import { type Given, siteAt } from '../inputs/site-and-plan.ts';
import { checkTraceNotInUse, checkTracePath } from '../inputs/trace-path.ts';
import { checkOut } from '../inputs/user-file.ts';
import { startEmbedded } from '../services/embedded.ts';
import { LibrarySession } from './session.ts';
import { asRoutine } from './slave.ts';
import type { Installation, StartOptions, Summary } from './types.ts';

export type * from './types.ts';

const MAX_NOTICES = 100;

/** Resolves when the installation has booted. A mistake in the options throws before anything is started. */
export async function start(options: StartOptions = {}): Promise<Installation> {
  checkOptions(options);
  checkOut(options.out);
  const out = options.out ?? temporaryFolder('gecos-');
  const tidy = (): void => {
    if (options.out === undefined) rmSync(out, { recursive: true, force: true });
  };
  try {
    const { setup, left } = launchOf(options, out);
    const notices: string[] = [];
    const leftDecks = left?.decksToFinish() ?? NO_DECKS_LEFT;
    const { session, stop } = await open(setup, notices);
    let stopping: Promise<Summary> | undefined;
    return {
      out,
      notices,
      finish: () => session.finish(leftDecks),
      run: async (deck, name = 'deck') => session.run(Buffer.from(deck), name),
      inject: (fault, seed = 0) => session.inject(fault, seed),
      stop() {
        stopping ??= stop().finally(tidy);
        return stopping;
      },
    };
  } catch (error) {
    tidy();
    throw error;
  }
}

/**
 * Validates the options at run time, for callers without TypeScript. The site and the fault plan are validated
 * separately.
 */
function checkOptions(options: StartOptions): void {
  const known = z.strictObject({
    out: z.string(),
    site: z.union([z.string(), z.looseObject({})]),
    mounts: z.array(z.string()),
    faults: z.looseObject({}),
    programs: z.record(z.string(), z.function()),
    trace: z.string(),
    resume: z.union([z.boolean(), z.literal('cold')]),
  } satisfies Record<keyof StartOptions, z.ZodType>);
  const issue = known.partial().safeParse(options).error?.issues[0];
  if (issue) throw new UsageError(`${['options', ...issue.path].join('.')}: ${issue.message}`);
  if (options.resume && options.out === undefined)
    throw new UsageError('options.resume: name the folder in options.out');
}

function launchOf(options: StartOptions, out: string): { setup: Setup; left?: LeftWork } {
  const { site, mounts = [], faults, programs = {}, trace, resume } = options;
  const misnamed = Object.keys(programs).find((name) => !/^[A-Z][A-Z0-9]{0,5}$/.test(name));
  if (misnamed !== undefined) {
    throw new UsageError(`programs: '${misnamed}' cannot be a program's name; use 1 to 6 capital letters or digits`);
  }
  const library = Object.fromEntries(Object.entries(programs).map(([name, program]) => [name, asRoutine(program)]));
  const given: Given = {
    site: typeof site === 'string' ? siteAt(site) : site && makeSite(site as SiteDescription),
    mounts: mounts.map(parseMount),
    planFor: faults && ((it) => makePlan(faults, it)),
    programs: Object.keys(programs),
  };
  const launch = resume
    ? launchOn(out, given, resume === 'cold' ? 'cold' : 'go-on', "resume: 'cold'")
    : launchAnew(given, true);
  const setup: Setup = { ...launch.setup, out, speed: 'max', fsync: false, isCutOff: true, library, trace };
  checkMounts(setup);
  if (trace !== undefined) checkTracePath(trace);
  checkTraceNotInUse(setup);
  return { setup, left: launch.left };
}

/**
 * Boots an installation, whose folder stays locked until `stop`. The session runs the clock itself, so that time stands
 * still between library calls.
 */
function open(setup: Setup, notices: string[]): Promise<{ session: LibrarySession; stop(): Promise<Summary> }> {
  return new Promise((resolve, reject) => {
    let embedded: EmbeddedInstallation;
    const start = (): EmbeddedInstallation => {
      embedded = startEmbedded(setup, (message) => {
        if (notices.push(message) > MAX_NOTICES) notices.shift();
      });
      return { ...embedded, drive: (work) => work };
    };
    const recordedDecks = (hasBooted: boolean): KnownDeck[] => decksForSummary(setup.out, hasBooted);
    const ended = hostInstallation({ setup, start, recordedDecks }, async (_installation, tracker) => {
      const session = new LibrarySession(embedded, tracker, setup.site);
      await session.boot();
      await new Promise<void>((goOn) => {
        const stop = async (): Promise<Summary> => {
          goOn();
          return (await ended).summary;
        };
        resolve({ session, stop });
      });
      await session.stop();
    });
    ended.then(({ error }) => reject(error), reject);
  });
}
