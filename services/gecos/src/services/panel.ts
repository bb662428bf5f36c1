import type { ServiceContext } from '@gecos/bus';
import { boundPort, type RunningService, type Setup } from '@gecos/installation';
import { startPanel } from '@gecos/panel/node';
import { panelOptions } from './panel-access.ts';

export function panel(context: ServiceContext, setup: Setup): RunningService {
  const { listening, stop } = startPanel(context, panelOptions(setup));
  return { stop, ports: boundPort('panel', listening) };
}
