import { startServiceWith } from '@gecos/installation';
import { openOutFolder } from '@gecos/installation/node';
import { SERVICES } from '../../services/gecos/src/services/table.ts';

export function startService(name, context, setup) {
  return startServiceWith(SERVICES[name], name, context, setup, openOutFolder(setup));
}
