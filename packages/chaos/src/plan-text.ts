// Formats a fault plan as the YAML that `--faults` reads.

import type { FaultPlan, FaultSpec } from '@gecos/protocol';

export function faultLine(fault: FaultSpec): string {
  const fields = Object.entries(fault).filter(([, value]) => value !== undefined);
  return `  - { ${fields.map(([key, value]) => `${key}: ${value}`).join(', ')} }`;
}

export function planText({ seed, faults }: FaultPlan): string {
  return [`seed: ${seed}`, faults.length > 0 ? 'faults:' : 'faults: []', ...faults.map(faultLine), ''].join('\n');
}
