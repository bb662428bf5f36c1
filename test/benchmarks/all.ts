// `make bench`: each figure beside its baseline. Name parts to run only those, as in `make bench PARTS="cards tapes"`.

import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { benchCards } from './cards.ts';
import { benchGrowth } from './growth.ts';
import { gecos } from './installation.ts';
import { benchInstructions } from './instructions.ts';
import { HEADING, medians, row, SAMPLES } from './measure.ts';
import { benchIdle, benchStarts } from './starts.ts';
import { benchTapes } from './tapes.ts';

const CHAOS_SEEDS = 100;

/** The time is that of the whole process. */
async function benchChaos() {
  const pace = async () => {
    const startMs = performance.now();
    const { stdout } = await gecos('.', 'chaos', '--json', '--seeds', CHAOS_SEEDS).ended;
    return (1000 * JSON.parse(stdout).machineSeconds) / (performance.now() - startMs);
  };
  const [times] = await medians([pace], Math.min(SAMPLES, 3));
  row(`chaos, ${CHAOS_SEEDS} embedded seeds`, times, 'x real time');
}

const PARTS = {
  cards: benchCards,
  tapes: benchTapes,
  instructions: benchInstructions,
  chaos: benchChaos,
  starts: benchStarts,
  growth: benchGrowth,
  idle: benchIdle,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
for (const name of wanted) assert(Object.hasOwn(PARTS, name), `the parts are ${Object.keys(PARTS).join(', ')}`);
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n\n${HEADING}`);
for (const name of wanted) await PARTS[name]();
