import type { ServiceContext } from '@gecos/bus';
import { startPanel } from '@gecos/panel';
import type { Setup } from '../installation.ts';
import { panelOptions } from '../panel-access.ts';
import { bound, type RunningService } from './start.ts';

export function panel(context: ServiceContext, setup: Setup): RunningService {
  const { listening, stop } = startPanel(context, panelOptions(setup));
  return { stop, ports: bound('panel', listening) };
}
