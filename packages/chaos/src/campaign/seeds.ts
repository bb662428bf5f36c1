import { drawDeckScenario } from '../decks/deck-scenario.ts';
import { drawScenario, type Scenario } from '../scenario/scenario.ts';
import { runDeckTrial } from './deck-trial.ts';
import type { Reference } from './reference.ts';
import { runTrial, type Trial, type TrialOptions } from './trial.ts';

/** What a campaign's seeds stand for, and how one is run and judged. */
export interface Seeds {
  draw(seed: number): Scenario;
  run(scenario: Scenario, options: TrialOptions): Promise<Trial>;
}

/** With a reference, a seed is a plan for the user's decks. Without, it is a generated site and workload too. */
export function seedsOf(reference: Reference | undefined, time: 'real' | 'simulated'): Seeds {
  if (!reference) return { draw: (seed) => drawScenario(seed, time), run: runTrial };
  return {
    draw: (seed) => drawDeckScenario(reference, seed, time),
    run: (scenario, options) => runDeckTrial(reference, scenario, options),
  };
}
