import type { DeviceFaultKind } from '@gecos/devices';
import { RuleSkipped } from '../link/outcomes.ts';
import type { Trial } from './trial.ts';

/** Arms a fault on the unit. A device need not make faults, so the rule is skipped if it gives an error. */
export async function arm(trial: Trial, kind: DeviceFaultKind, after = 0): Promise<void> {
  const fault = { target: trial.unit, kind, after, seed: 0 };
  const { error } = await trial.sendAction(trial.action({ do: 'fault', fault }));
  if (error !== undefined) throw new RuleSkipped(`the device makes no ${kind} fault`);
}
