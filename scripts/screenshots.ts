// Takes screenshots of the panel. `screenshots.ts FOLDER [WIDTH]` takes three: idle, busy, and with a fault. With no
// arguments it takes the one in the README.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Page } from 'playwright-core';
import { REPOSITORY } from './bundle.ts';
import { launchChromium } from './chromium.ts';

const [folder, width = '1440'] = process.argv.slice(2);

function copyJob(snumb: string, by: string, to: string): string {
  const cards = Array.from(
    { length: 260 },
    (_, n) => `${`${n + 1}`.padStart(6, '0')}  PAYROLL RECORD OF DEPARTMENT ${snumb}`,
  );
  const activities = ['$ CONVER', `$ ${by} OT,X1S`, '$ DATA IN', ...cards, '$ CONVER', '$ FILE IN,X1R', `$ ${to} OT`];
  return [`$ SNUMB ${snumb}`, '$ IDENT DEMO,PAYROLL', ...activities, '$ ENDJOB', ''].join('\n');
}

async function takePictures(page: Page, telnetPort: number): Promise<void> {
  const press = (name: string | RegExp): Promise<void> => page.getByRole('button', { name }).first().click();
  const upload = (name: string, text: string): Promise<void> =>
    page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
  const take = async (name: string): Promise<void> => {
    if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
    else if (name === 'fault') await page.screenshot({ path: join(REPOSITORY, 'docs', 'panel.png') });
  };
  await page.getByText('reel ACCT1').waitFor();
  await take('idle');

  await press('10×');
  const caller = connect(telnetPort, '127.0.0.1').on('error', () => {});
  caller.resume().write('AB\r\nTSS\r\n');
  await press(/^MT1/);
  await press('Parity');
  await upload('payroll.job', copyJob('PAY1', 'TAPE', 'PUNCH') + copyJob('PAY2', 'DRUM', 'PRINT'));
  await upload('tape-copy.job', readFileSync(join(REPOSITORY, 'examples/gmap/tape-copy.job'), 'utf8'));
  await page.getByRole('button', { name: /^CP1.*busy/ }).waitFor();
  await take('busy');

  await press(/^PR2/);
  await press('Jam');
  await page.getByRole('option', { name: /PR2.*error/ }).waitFor();
  await page.getByRole('option', { name: /PR2.*retry/ }).waitFor();
  await press(/^CP1/);
  await press('You');
  await press('Jam');
  await page.getByRole('button', { name: 'Ready it' }).waitFor();
  await press('Previous trouble');
  await page.evaluate('scrollTo(0, 0)');
  await page.locator('.notice:empty').waitFor({ state: 'attached' });
  await take('fault');
  caller.destroy();
}

const out = mkdtempSync(join(tmpdir(), 'gecos-screenshots-'));
const up = spawn(process.execPath, [join(REPOSITORY, 'dist/gecos.js'), 'up', '--out', out], {
  stdio: ['ignore', 'ignore', 'pipe'],
});
const ended = once(up, 'close');
const browser = await launchChromium();
try {
  if (folder) mkdirSync(folder, { recursive: true });
  for await (const line of createInterface({ input: up.stderr })) if (line.includes('the panel is at')) break;
  up.stderr.resume();
  const { panel, telnet } = JSON.parse(readFileSync(join(out, 'cluster.json'), 'utf8'));
  const page = await browser.newPage({ viewport: { width: Number(width), height: 1000 } });
  await page.goto(panel);
  await takePictures(page, telnet);
} finally {
  await browser.close();
  up.kill();
  await ended;
  rmSync(out, { recursive: true, force: true });
}
