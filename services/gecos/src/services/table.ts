// The table of services, for a process that may start any of them.

import type { ServiceTable } from '@gecos/installation';
import { panel } from './panel.ts';
import { PERIPHERALS } from './peripherals.ts';
import { processor } from './processor.ts';

export const SERVICES: ServiceTable = { ...PERIPHERALS, panel, processor };
