// What `up` and `run` say of the work in their folder, at their start and at their end.

import type { HostOptions } from '@gecos/client/node';
import { mountText, type Setup } from '@gecos/installation';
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
