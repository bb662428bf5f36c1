import { join } from 'node:path';
import { build } from 'esbuild';
import { onTestFinished, test } from 'vitest';
import { launchChromium } from '../../scripts/chromium.ts';
import { DECK, expectExampleRun, KILLS } from '../support/example-deck.ts';

test('every service and the simulator bundle for a browser, and run the example deck there', async () => {
  // For this platform, esbuild refuses any import of Node's modules.
  const { outputFiles } = await build({
    entryPoints: [join(import.meta.dirname, '../support/in-memory.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'gecos',
    write: false,
  });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: outputFiles[0].text });
  const result = await page.evaluate(([deck, faults]) => globalThis.gecos.runInMemory(deck, faults), [DECK, KILLS]);
  expectExampleRun(result, KILLS);
});
