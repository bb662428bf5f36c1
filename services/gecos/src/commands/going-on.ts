// What `up` and `run` say of the work in their folder, at their start and at their end.

import { join } from 'node:path';
import type { RunOutcome } from '@gecos/client';
import type { HostOptions } from '@gecos/client/node';
import { Exit, InstallationError, mountText, type Setup } from '@gecos/installation';
import type { Launch } from '../inputs/launch.ts';
import { LeftWork } from '../inputs/left-work.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

/** Wraps `start`, which is called only once the folder is locked, so that it first says what it goes on with. */
export function announcing(
  { setup, left }: Launch,
  start: HostOptions['start'],
  terminal: UserTerminal,
): HostOptions['start'] {
  if (!left || (left.catalogue.isClosed && !left.isUnfinished)) return start;
  const { site, mounts, faults } = setup;
  const inputs = [
    `site ${site.name}`,
    ...mounts.map(mountText),
    ...(faults ? [`a fault plan of seed ${faults.seed}`] : []),
  ];
  const how = setup.start === 'cold' ? 'booting anew, and taking over' : 'going on with';
  return () => {
    terminal.notice(`${how} ${left.text || 'the accounts and the ended jobs'}; using ${inputs.join(', ')}`);
    return start();
  };
}

export function noteWorkKept({ out, journal }: Setup, terminal: UserTerminal): void {
  const left = journal ? LeftWork.in(out) : undefined;
  if (left?.isUnfinished)
    terminal.notice(`${out} keeps ${left.text}; \`gecos up\` or \`gecos run --resume\` goes on there`);
}

/** Without the catalogue, `run --resume` cannot know which jobs it is to follow, and so cannot vouch for them. */
export function withLostCatalogue(result: RunOutcome, out: string): RunOutcome {
  if (result.error !== undefined) return result;
  const failure =
    `${join(out, 'processor/catalogue.record0')} and .record1 were missing or damaged, so the earlier jobs are not shown; ` +
    "summary.json and the printers' files have those that ran, and earlier/ has the decks of any others";
  const summary = { ...result.summary, failure };
  return { summary, exitCode: Exit.installationFailed, error: new InstallationError(failure) };
}
