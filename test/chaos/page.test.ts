import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';
import { job } from '../support/machine.ts';
import { firstFailure, withWrongResidue } from './planted.ts';

test('the page of a long run is short, and has the messages that carry the doubled card', async () => {
  const cards = Array.from({ length: 1500 }, (_, at) => `<SCRIPT>CARD ${at + 1000}`);
  const deck = job('MANY', '$ CONVER', '$ PUNCH OT', '$ DATA IN', cards);
  const { violations, page } = await firstFailure([deck], {
    services: withWrongResidue('card-punch'),
    out: temporaryFolder(),
  });
  const [, card] = /(CARD \d+)' twice$/.exec(violations[0].message);
  const source = readFileSync(page, 'utf8');
  expect(source).not.toMatch(/<script/i);
  expect(source.length).toBeLessThan(60_000);
  expect(source).toMatch(new RegExp(`<tr class="extra">.*${card}</td>`));
  // The command that first punched the card, and GEPR's, which punched it again.
  expect(source.match(new RegExp(`suspect".*command CP1 .*${card}`, 'g')).length).toBeGreaterThan(1);
});
