import type { DeviceFaultKind } from '@gecos/devices';
import type { ArmedFault } from '@gecos/protocol';
import { RuleSkipped } from '../link/outcomes.ts';
import type { Trial } from './trial.ts';

/**
 * Arms a fault of the first of these kinds that the unit takes. A device need not make faults, so the rule is skipped if
 * it gives an error for all.
 */
export async function arm(
  trial: Trial,
  kinds: DeviceFaultKind | DeviceFaultKind[],
  fields: Partial<ArmedFault> = {},
): Promise<void> {
  for (const kind of [kinds].flat()) {
    const fault = { target: trial.unit, kind, after: 0, seed: 0, ...fields };
    const { error } = await trial.sendAction(trial.action({ do: 'fault', fault }));
    if (error === undefined) return;
  }
  throw new RuleSkipped(`the device makes no ${Array.isArray(kinds) ? 'such' : kinds} fault`);
}
