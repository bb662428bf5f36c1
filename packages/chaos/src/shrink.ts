import type { FaultSpec } from '@gecos/protocol';

type StillFails = (faults: FaultSpec[]) => Promise<boolean>;

/** Takes faults away, and then strikes, until the failure needs each that is left. */
export async function shrink(all: readonly FaultSpec[], stillFails: StillFails): Promise<FaultSpec[]> {
  let faults = [...all];
  const keepIfFailing = async (candidate: FaultSpec[]): Promise<boolean> => {
    const fails = await stillFails(candidate);
    if (fails) faults = candidate;
    return fails;
  };
  // Any fault shifts the timing of all that follows, so one may do alone where no single other can be taken away.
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
