// A program for sabotage.test.ts to bundle: prints the first of so many seeds that has a violation.

import { join } from 'node:path';
import { drawScenario, runTrial } from '@gecos/chaos';
import { SERVICES as services } from '../../services/gecos/src/services/table.ts';

const [dir, seeds] = process.argv.slice(2);
for (let seed = 1; seed <= Number(seeds); seed++) {
  const options = { services, folder: join(dir, `${seed}`), interrupt: new AbortController().signal };
  const { violations } = await runTrial(drawScenario(seed, 'simulated'), options);
  if (violations.length === 0) continue;
  console.log(JSON.stringify({ seed, violations }));
  break;
}
