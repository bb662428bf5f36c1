import type { FaultSpec } from '@gecos/protocol';

type StillFails = (faults: FaultSpec[]) => Promise<boolean>;

/** Minimises a failing plan: removes each fault that the failure does not need, and then halves each one's `times`. */
export async function shrink(all: readonly FaultSpec[], stillFails: StillFails): Promise<FaultSpec[]> {
  let faults = [...all];
  const keepIfFailing = async (candidate: FaultSpec[]): Promise<boolean> => {
    const fails = await stillFails(candidate);
    if (fails) faults = candidate;
    return fails;
  };
  // Try the empty plan and each single fault first. A fault shifts the timing of all that follows it, so one fault
  // alone may fail even when removing any one fault from the full plan makes it pass.
  for (const few of [[], ...all.map((fault) => [fault])]) if (few.length < faults.length) await keepIfFailing(few);
  for (let before = Number.POSITIVE_INFINITY; faults.length < before; ) {
    before = faults.length;
    for (let at = faults.length - 1; at >= 0; at--) await keepIfFailing(faults.toSpliced(at, 1));
  }
  for (const at of faults.keys()) {
    for (let { times = 1 } = faults[at]; times > 1; ) {
      times >>= 1;
      if (!(await keepIfFailing(faults.with(at, { ...faults[at], times })))) break;
    }
  }
  return faults;
}
