// The entry point of gecos-ios, which runs an embedded installation inside a program or a test.

import { rmSync } from 'node:fs';
import type { KnownDeck } from '@gecos/client';
import { hostInstallation } from '@gecos/client/node';
import { makePlan } from '@gecos/faults';
import type { Setup } from '@gecos/installation';
import { temporaryFolder } from '@gecos/installation/node';
import type { EmbeddedInstallation } from '@gecos/simulator';
import * as z from 'zod';
import { launchAnew, launchOn } from '../inputs/launch.ts';
import { decksForSummary, type LeftWork, NO_DECKS_LEFT } from '../inputs/left-work.ts';
import type { Given } from '../inputs/site-and-plan.ts';
import { checkTraceNotInUse, checkTracePath } from '../inputs/trace-path.ts';
import { checkOut } from '../inputs/user-file.ts';
import { startEmbedded } from '../services/embedded.ts';
import { runChaos } from './chaos.ts';
import type { ChaosOptions, ChaosReport } from './chaos-types.ts';
import { checkEachMount, checkOptions, deckText, mountsFrom, osString, siteFrom, siteOption } from './options.ts';
import { badArgument, blaming, checkArgument, publicError, withPublicErrors } from './public-errors.ts';
import type { DeviceType, Summary } from './schema-types.ts';
import { LibrarySession } from './session.ts';
import { asRoutine } from './slave.ts';
import type { Installation, StartOptions } from './types.ts';
import { runVerify } from './verify.ts';
import type { VerifyOptions, VerifyReport } from './verify-types.ts';

export type * from './chaos-types.ts';
export * from './errors.ts';
export type * from './schema-types.ts';
export type * from './types.ts';
export type * from './verify-types.ts';

const MAX_NOTICES = 100;

/** Runs decks, or generated workloads, under seeded faults. A seed that fails is a result, in `failures`. */
export function chaos(options: ChaosOptions = {}): Promise<ChaosReport> {
  return runChaos(options);
}

/** Judges a device by the rules of the protocol. A rule that fails is a result, in `rules`. */
export function verify(type: DeviceType, options: VerifyOptions = {}): Promise<VerifyReport> {
  return runVerify(type, options);
}

/** Resolves when the installation has booted. A mistake in the options throws before anything is started. */
export async function start(options: StartOptions = {}): Promise<Installation> {
  checkStartOptions(options);
  const out = options.out ?? blaming('options.out', () => temporaryFolder('gecos-'));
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
      finish: () => withPublicErrors(() => session.finish(leftDecks)),
      async run(deck, name = 'deck') {
        checkArgument('deck', deck, deckText);
        checkArgument('name', name, z.string());
        return withPublicErrors(() => session.run(Buffer.from(deck), name), 'deck');
      },
      inject: (fault, seed = 0) => withPublicErrors(() => session.inject(fault, seed), 'fault'),
      stop() {
        stopping ??= withPublicErrors(() => stop().finally(tidy));
        return stopping;
      },
    };
  } catch (error) {
    tidy();
    // The boot takes two locks: the folder's and the trace's.
    throw publicError(error, String(error).includes(': --trace ') ? 'options.trace' : 'options.out');
  }
}

function checkStartOptions(options: StartOptions): void {
  checkOptions(options, {
    out: osString,
    site: siteOption,
    mounts: z.array(osString),
    faults: z.looseObject({}),
    programs: z.record(z.string(), z.function()),
    trace: osString,
    resume: z.union([z.boolean(), z.literal('cold')]),
  });
  blaming('options.out', () => checkOut(options.out));
  if (options.resume && options.out === undefined)
    throw badArgument('options.resume', 'options.resume: name the folder in options.out');
}

function launchOf(options: StartOptions, out: string): { setup: Setup; left?: LeftWork } {
  const { site, mounts = [], faults, programs = {}, trace, resume } = options;
  const misnamed = Object.keys(programs).find((name) => !/^[A-Z][A-Z0-9]{0,5}$/.test(name));
  if (misnamed !== undefined) {
    throw badArgument(
      `options.programs.${misnamed}`,
      `programs: '${misnamed}' cannot be a program's name; use 1 to 6 capital letters or digits`,
    );
  }
  const library = Object.fromEntries(Object.entries(programs).map(([name, program]) => [name, asRoutine(program)]));
  const given: Given = {
    site: site === undefined ? undefined : siteFrom(site),
    mounts: mountsFrom(mounts),
    planFor: faults && ((it) => blaming('options.faults', () => makePlan(faults, it))),
    programs: Object.keys(programs),
  };
  const launch = resume
    ? blaming('options.resume', () => launchOn(out, given, resume === 'cold' ? 'cold' : 'go-on', "resume: 'cold'"))
    : launchAnew(given, true);
  const setup: Setup = { ...launch.setup, out, speed: 'max', fsync: false, isCutOff: true, library, trace };
  checkEachMount(setup, mounts.length);
  blaming('options.trace', () => {
    if (trace !== undefined) checkTracePath(trace);
    checkTraceNotInUse(setup);
  });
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
      const session = new LibrarySession(embedded, tracker, setup);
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
