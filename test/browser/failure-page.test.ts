import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../scripts/chromium.ts';
import { firstFailure, withWrongResidue } from '../chaos/planted.ts';
import { temporaryFolder } from '../support/folders.ts';
import { job } from '../support/machine.ts';

test("a failure's page needs no other file, keeps a card as text, and draws a command from the IOC to its device", async () => {
  const card = '</TD><IMG SRC=X>&AMP;';
  const deck = job('PAGE', '$ CONVER', '$ PUNCH OT', '$ DATA IN', card, 'TWO');
  const failure = await firstFailure([deck], { services: withWrongResidue('card-punch'), out: temporaryFolder() });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  const address = pathToFileURL(failure.page).href;
  await page.goto(address);

  expect([requests, await page.locator('img, script').count()]).toEqual([[address], 0]);
  expect(await page.locator('tr.extra td:last-child').first().textContent()).toBe(card);
  const middleOf = async (lane) => {
    const { x, width } = await page.locator('.lanes b', { hasText: lane }).boundingBox();
    return x + width / 2;
  };
  const { x, width } = await page.locator('.arrow.suspect').first().boundingBox();
  expect([x, x + width]).toEqual([
    expect.closeTo(await middleOf('ioc'), 0),
    expect.closeTo(await middleOf('card-punch'), 0),
  ]);
});
