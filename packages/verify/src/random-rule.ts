// The last rule: seeded sequences beside our own device, and the shrinking of one that fails.

import type { Attempts, Verdict } from './attempts.ts';
import { Player } from './random/play.ts';
import { drawSequence, type Step } from './random/sequence.ts';
import { shrink } from './random/shrink.ts';
import type { Profile } from './trial/profile.ts';

export const RANDOM_RULE = 'random sequences end as they do on the model';

const SHRINK_MS = 15_000;

export interface RandomOptions {
  profile: Profile;
  device: Attempts;
  model: Attempts;
  seed: number;
  sequences: number;
}

export async function judgeRandomSequences({
  profile,
  device,
  model,
  seed,
  sequences,
}: RandomOptions): Promise<Verdict> {
  let lastFailure: Verdict | undefined;
  const failingPart = (steps: readonly Step[]): Promise<readonly Step[] | undefined> =>
    model.run(async (modelTrial) => {
      await modelTrial.link.start();
      let player: Player | undefined;
      const verdict = await device.judge((trial) => {
        player = new Player(profile, modelTrial, trial);
        return player.play(steps);
      });
      if (verdict.outcome !== 'failed') return undefined;
      lastFailure = verdict;
      return steps.slice(0, player?.played ?? 0);
    });

  for (let next = seed; next < seed + sequences; next++) {
    const failing = await failingPart(drawSequence(profile, next));
    if (!failing) continue;
    const endMs = performance.now() + SHRINK_MS;
    await shrink(failing, failingPart, () => performance.now() < endMs);
    const { subject, message } = lastFailure ?? {};
    const seeded = `with seed ${next}, `;
    return { ...lastFailure, outcome: 'failed', subject: seeded + subject, message: seeded + message };
  }
  return { outcome: 'passed' };
}
