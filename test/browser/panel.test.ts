import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../scripts/chromium.ts';
import { sandbox } from '../support/command.ts';
import { job } from '../support/machine.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

const EXAMPLE = readFileSync(new URL('../../examples/cards-to-tape.job', import.meta.url), 'utf8');

const shared = {};
beforeAll(async () => {
  shared.browser = await launchChromium();
});
afterAll(() => shared.browser?.close());

/** Starts an installation and opens its panel. Any script error, dialog or request to another host fails the test. */
async function open(args = [], options = {}) {
  const place = sandbox();
  const up = await place.up(args, options);
  const { panel } = place.json('cluster.json');
  const context = await shared.browser.newContext({ viewport: { width: 1024, height: 900 } });
  const page = await context.newPage();
  page.setDefaultTimeout(90_000);
  const mishaps = [];
  page.on('pageerror', (error) => mishaps.push(error.message));
  page.on('dialog', (dialog) => mishaps.push(dialog.message()) && dialog.dismiss());
  page.on('request', (request) => request.url().startsWith(new URL(panel).origin) || mishaps.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(mishaps).toEqual([]);
  });
  await page.goto(panel);
  const button = (name) => page.getByRole('button', { name, exact: true });
  const part = (name) => page.getByRole('region', { name });
  await button(/^MT6.*reel ACCT1/).waitFor();
  const upload = (name, text) =>
    page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
  return { place, up, page, panel, button, part, upload };
}

test('the example survives a jam and a kill of the tape process, and each is seen with its recovery', async () => {
  const { place, up, page, panel, button, part } = await open();
  expect(up.captured.stderr).toContain(`the panel is at ${panel}\n`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(1024);
  await button('You').click();
  await page.getByRole('button', { name: 'You', pressed: true }).waitFor();
  await button(/^PR2.*ready/).click();
  await button(/^Jam/).click();
  await part('Injected faults').getByText('armed').waitFor();
  await button('Submit').click();

  // The job waits for its reel, and so is in the middle of its use of the handler when that process dies.
  await button(/^MT1.*wants a reel/).click();
  const tapes = place.json('cluster.json').pids['magnetic-tape'];
  await button('Kill').click();
  await button(/^MT1.*silent/).waitFor();
  await button('Mount it').click();

  await button(/^PR2.*attention/).waitFor();
  expect(place.json('cluster.json').pids['magnetic-tape']).not.toBe(tapes);
  await part(/typewriter/)
    .getByRole('log')
    .getByText('*ERR PR2 PRT OUT OF PAPER')
    .waitFor();
  await button('Ready it').click();
  await button(/^PR2.*ready/).waitFor();
  await part('Jobs').getByText('ended normally').waitFor();
  await part('Injected faults').getByText('the operator readied PR2; GEPR reissued the request').waitFor();
  await part('Injected faults').getByText('the process was started again').waitFor();

  await page.getByRole('option', { name: /^PR2.*retry/ }).waitFor();
  await page
    .getByRole('option', { name: /^PR2.*error, injected attention/ })
    .locator('.fault')
    .click({ force: true });
  expect(await part(/^Request \d+ on PR2/).innerText()).toMatch(
    /Program\s+00001.*Command\s+10\d{10} print, 6 records.*IOTD, \d+ words at \d{6}.*Status 1\s+4201\d{8} out of paper \(02\/01\)/s,
  );

  const cards = EXAMPLE.trimEnd()
    .split('\n')
    .filter((line) => !line.startsWith('$'));
  await button('PR2').click();
  await part('Paper').getByText(cards.at(-1)).waitFor();
  expect(printedLines(await part('Paper').getByRole('log').textContent())).toEqual(cards);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'Download PR2' }).click(),
  ]);
  expect([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')]).toEqual([
    'PR2.txt',
    place.read('PR2.txt'),
  ]);
});

test("text from a card, a file's name and a terminal stays text", async () => {
  const { place, page, button, part, upload } = await open(['--embedded']);
  const card = '<SCRIPT>ALERT(1)</SCRIPT><IMG SRC=X ONERROR=ALERT(2)>';
  await page.getByText('Edit, paste or upload a deck').click();
  await page
    .getByRole('textbox', { name: 'Deck' })
    .fill(job('1', `$ COMMENT ${card}`, '$ CONVER', '$ SYSOUT OT', '$ DATA IN', card));
  await button('Submit').click();
  await button('Paper of job 1').click();
  await part('Paper of job 1').locator('pre:last-child').getByText(card).waitFor();
  await part(/typewriter/)
    .getByText(card)
    .waitFor();

  await upload('<img src=x onerror=alert(3)>.job', job('2', '$ NONSENSE'));
  await part('Jobs').getByText('<img src=x onerror=alert(3)>.job:3: $ NONSENSE').waitFor();
  const caller = connect(place.json('cluster.json').telnet, '127.0.0.1').on('error', () => {});
  onTestFinished(() => void caller.destroy());
  caller.resume().write('AB\r\nTSS\r\n');
  await part('Lines · DN1').getByText('station AB').waitFor();
  expect(await page.locator('body script, body img').count()).toBe(0);

  await upload('huge.job', Buffer.alloc(8 * 2 ** 20 + 1, 'A'));
  await page.getByRole('status').getByText('huge.job is over 8 MiB').waitFor();
});

test("a job's paper is downloaded from the printer that it is on, whichever was in view", async () => {
  const { button, part, upload } = await open(['--embedded']);
  await button('PR2').click();
  await upload('a.job', job('1', '$ CONVER', '$ SYSOUT OT', '$ DATA IN', 'A CARD'));
  await button('Paper of job 1').click();
  await part('Paper of job 1').getByRole('log').getByText('A CARD').waitFor();
  expect(await part('Paper of job 1').getByRole('link').allInnerTexts()).toEqual(['Download PR1']);
});

test('Abort ends the job of its own row, though an earlier one has the same SNUMB', async () => {
  const { button, part, upload } = await open(['--embedded', '--operator', 'manual']);
  await upload('a.job', sampleJob(['A'], { snumb: '1', reel: 'RA' }));
  await button('Abort job 1').waitFor();
  await upload('b.job', sampleJob(['B'], { snumb: '1', reel: 'RB' }));
  await button('Abort job 1').nth(1).waitFor();
  // The latest is at the top.
  await button('Abort job 1').first().click();
  expect(await part('Jobs').getByText('ended by the operator').innerText()).toMatch(/^b\.job:/);
  expect(await button('Abort job 1').count()).toBe(1);
});

test('it works from the keyboard alone', async () => {
  const { page, button, part } = await open(['--embedded']);
  const tabTo = async (locator) => {
    for (let presses = 0; !(await locator.evaluate((it) => it === document.activeElement)); presses++) {
      expect(presses).toBeLessThan(200);
      await page.keyboard.press('Tab');
    }
  };
  const enter = (locator) => tabTo(locator).then(() => page.keyboard.press('Enter'));
  await enter(button('100×'));
  await page.getByRole('button', { name: '100×', pressed: true }).waitFor();
  await enter(button(/^DS1/));
  await enter(button('Parity'));
  await part('Injected faults').getByText('DS1 parity').waitFor();
  await enter(button('Submit'));
  await part('Jobs').getByText('ended normally').waitFor();
  await tabTo(page.getByRole('textbox', { name: 'A line for the typewriter' }));
  await page.keyboard.type('queues\n');
  await part(/typewriter/)
    .getByText('CHANNEL 6: CR1 GEIN GESPECED')
    .waitFor();

  await tabTo(page.getByRole('listbox'));
  await page.keyboard.press('Shift+ArrowRight');
  await part(/^Request \d+ on DS1/)
    .getByText('parity', { exact: true })
    .waitFor();
  await page.keyboard.press('Escape');
  await part('The way of one I/O').waitFor();
});

test('it tells when it has lost the installation, and comes back by itself', async () => {
  const { place, up, page, panel, button, part } = await open();
  const alert = page.getByRole('alert');
  const whole = () => page.locator('.loss:empty').waitFor({ state: 'attached' });
  for (const [name, words] of [
    ['processor', 'the processor does not answer'],
    ['nats', 'the NATS server does not answer'],
    ['panel', 'the panel does not answer'],
  ]) {
    const pid = place.json('cluster.json').pids[name];
    process.kill(pid, 'SIGSTOP');
    await alert.getByText(`Lost the installation: ${words}`).waitFor();
    process.kill(pid, 'SIGCONT');
    await whole();
  }

  await button('Submit').click();
  await part('Jobs').getByText('ended normally').waitFor();
  await up.stop();
  await alert.getByText('the panel does not answer').waitFor();
  await place.up(['--embedded', '--panel', new URL(panel).port]);
  await button(/^MT6.*reel ACCT2/).waitFor();
  await part('Jobs').getByText('No job has been read yet').waitFor();
  await whole();
});

test('it follows a job through a kill of the processor', async () => {
  const { place, page, button, part } = await open(['--operator', 'manual']);
  await button('Submit').click();
  await button(/^MT1.*wants a reel/).click();
  const { processor } = place.json('cluster.json').pids;
  process.kill(processor, 'SIGKILL');
  await until(() => place.json('cluster.json').pids.processor !== processor);
  await page.locator('.loss:empty').waitFor({ state: 'attached' });
  await button('Mount it').click();
  await part('Paper').getByText('THE JOB ENDED NORMALLY').waitFor();
  const log = part(/typewriter/).getByRole('log');
  await log.getByText('*FIN').waitFor();
  expect((await log.innerText()).match(/\*SRT|\*FIN/g)).toEqual(['*SRT', '*FIN']);
});

test('with a token, the printed address works and the bare one says what it lacks', async () => {
  const { page, panel, button, part } = await open(['--embedded'], { env: { GECOS_PANEL_TOKEN: 'open sesame/&' } });
  await button('Submit').click();
  await part('Paper').getByText('THE JOB ENDED NORMALLY').waitFor();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'Download' }).click(),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('THE JOB ENDED NORMALLY');
  await page.goto(new URL(panel).origin);
  await page.getByRole('alert').getByText('this panel needs its token').waitFor();
});

test("hours of traffic do not grow the page's memory", async () => {
  const { page, part, upload } = await open(['--embedded']);
  const session = await page.context().newCDPSession(page);
  const cards = sampleCards(2000);
  const after = async (round) => {
    await upload('a.job', Array.from({ length: 8 }, (_, n) => sampleJob(cards, { snumb: `R${round}N${n}` })).join(''));
    await part('Jobs')
      .getByRole('button', { name: `Paper of job R${round}N7` })
      .waitFor();
    await session.send('HeapProfiler.collectGarbage');
    return (await session.send('Runtime.getHeapUsage')).usedSize;
  };
  await page.evaluate(() => fetch('api/settings', { method: 'POST', body: '{"speed":400}' }));
  const sizes = [];
  for (let round = 1; round <= 4; round++) sizes.push(await after(round));
  await until(async () => /^[1-9]/.test(await page.locator('.clock').innerText()));
  expect(sizes[3]).toBeLessThan(sizes[1] + 1_000_000);
});
