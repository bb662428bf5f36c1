import { startWith } from '@gecos/installation';
import { openOutFolder } from '@gecos/installation/node';
import { SERVICES } from '../../services/gecos/src/services/table.ts';

export function startService(name, context, setup) {
  return startWith(SERVICES[name], name, context, setup, openOutFolder(setup));
}
