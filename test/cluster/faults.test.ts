import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';
import { cardBlock, reelImage } from '../support/reels.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');

test.each([[[]], [['--cluster']]])(
  "the example plan %j leaves every device's output as the deck has it",
  async (mode) => {
    const deck = example('every-device.job');
    const cards = deck.split('\n').filter((line) => line && !line.startsWith('$'));
    const place = sandbox({ 'a.job': deck, 'plan.yaml': example('faults.yaml') });
    const { code, stderr } = await place.run([...mode, '--faults', 'plan.yaml', 'a.job']);
    expect(code).toBe(0);
    expect(printedLines(place.read('PR2.txt'))).toEqual(cards);
    expect(place.read('CP1.deck')).toBe(`${cards.join('\n')}\n`);
    expect(place.read('PT1.ptp')).toBe(`${cards.join('\r\n')}\r\n`);
    expect(stderr.split('\n')).toEqual(
      expect.arrayContaining([...cards, expect.stringContaining('*DRL COUNTERPARITY')]),
    );
    const { units, faults } = place.json('summary.json');
    for (const unit of ['CR1', 'MT1', 'DS1', 'DR1']) expect(units[unit].connects).toBeGreaterThan(0);
    expect(faults.injected).toBeGreaterThanOrEqual(5);
  },
);

test("--seed takes the place of the plan's", async () => {
  const summary = async (seed, ...flags) => {
    const plan = `seed: ${seed}\nfaults: [{ target: disc, kind: parity, rate: 0.3 }]`;
    const place = sandbox({ 'a.job': sampleJob(sampleCards(200)), 'plan.yaml': plan });
    return (await place.run(['--json', '--faults', 'plan.yaml', ...flags, 'a.job'])).stdout;
  };
  const [one, two, overruled] = await Promise.all([summary(1), summary(2), summary(1, '--seed', '2')]);
  expect(overruled).toBe(two);
  expect(overruled).not.toBe(one);
});

test('on a cluster, a handler that dies at record 50 of the second file gives the reel of an undisturbed run', async () => {
  const blocksOf = (cards) =>
    Array.from({ length: cards.length / 21 }, (_, n) => cardBlock(n + 1, ...cards.slice(21 * n, 21 * n + 21)));
  const [first, second] = [sampleCards(21 * 3), sampleCards(21 * 60)];
  const file = (unit, cards) => ['$ CONVER', `$ TAPE OT,${unit},,T1`, '$ DATA IN', ...cards];
  const place = sandbox({
    'a.job': ['$ SNUMB 1', '$ IDENT A,B', ...file('X1C', first), ...file('X1D', second), '$ ENDJOB'].join('\n'),
    // Three blocks and a mark, and 49 blocks more.
    'plan.yaml': 'faults: [{ target: MT1, kind: inoperative, after: 53 }]',
  });
  const { code, stderr } = await place.run(['--cluster', '--faults', 'plan.yaml', 'a.job']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringContaining('*XCH T1 FROM MT1 TO MT2') });
  expect(stderr).toContain('*ERR MT1 TAP OP 15');
  const whole = reelImage(...blocksOf(first), 'mark', ...blocksOf(second), 'mark');
  expect(place.bytes('reels/T1.tap').equals(whole)).toBe(true);
});
