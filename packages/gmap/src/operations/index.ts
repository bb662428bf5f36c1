import type { AssemblerOperation } from '../pass.ts';
import { COMMAND_OPERATIONS } from './commands.ts';
import { CONTROL_OPERATIONS } from './control.ts';
import { DATA_OPERATIONS } from './data.ts';
import { DEFINING_OPERATIONS } from './definitions.ts';
import { EXPANDING_OPERATIONS } from './expansion.ts';
import { LINKAGE_OPERATIONS } from './linkage.ts';
import { LOCATION_OPERATIONS } from './location.ts';
import { MACHINE_OPERATIONS } from './machine.ts';

export const PREDEFINED_OPERATIONS: ReadonlyMap<string, AssemblerOperation> = new Map(
  Object.entries({
    ...MACHINE_OPERATIONS,
    ...COMMAND_OPERATIONS,
    ...DATA_OPERATIONS,
    ...LOCATION_OPERATIONS,
    ...DEFINING_OPERATIONS,
    ...EXPANDING_OPERATIONS,
    ...LINKAGE_OPERATIONS,
    ...CONTROL_OPERATIONS,
  }),
);
