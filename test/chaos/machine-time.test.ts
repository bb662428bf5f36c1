import { drawScenario } from '@gecos/chaos';
import { expect, test } from 'vitest';
import { runTrial } from '../../services/launcher/src/chaos/trial.ts';
import { temporaryFolder } from '../support/folders.ts';

const jobOf = (snumb) => ({
  snumb,
  lines: [`${snumb}-0001 X`],
  copies: [{ from: { name: 'DATA' }, to: { name: 'SYSOUT' } }],
});

test.each(['TSS', 'BATCH'])(
  "a seed's machine time ends with its last %s caller, and counts no idling",
  async (program) => {
    const caller = { station: 'T2', program, job: jobOf('T2'), startMs: 200_000, thinkMs: 1000 };
    const { site } = drawScenario(1, 'simulated');
    const scenario = { site, jobs: [jobOf('J1')], callers: [caller], commands: [], plan: { seed: 1, faults: [] } };
    const options = { folder: temporaryFolder(), interrupt: new AbortController().signal };
    const { evidence, violations, machineSeconds } = await runTrial(scenario, options);
    const lastCall = evidence.events.findLast(({ event, unit }) => event === 'connect' && unit.startsWith('DN'));
    expect(violations).toEqual([]);
    expect(lastCall.at).toBeGreaterThan(1000 * caller.startMs);
    // The caller thinks for a second, and the stop writes the accounting reel's end.
    expect(machineSeconds - evidence.stopAt / 1e6).toBeLessThan(3);
  },
);
