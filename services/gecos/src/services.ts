// Every service, for a process that may start any of them.

import type { ServiceContext } from '@gecos/bus';
import type { Folder } from '@gecos/media';
import type { Setup } from './installation.ts';
import type { ServiceName } from './service-names.ts';
import { panel } from './starts/panel.ts';
import { PERIPHERALS } from './starts/peripherals.ts';
import { processor } from './starts/processor.ts';
import { type RunningService, type Start, startWith } from './starts/start.ts';

const STARTS: Record<ServiceName, Start> = { ...PERIPHERALS, panel, processor };

export function startService(
  name: ServiceName,
  context: ServiceContext,
  setup: Setup,
  folder?: Folder,
): RunningService {
  return startWith(STARTS[name], name, context, setup, folder);
}
