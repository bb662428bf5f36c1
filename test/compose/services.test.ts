import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { accountingReels } from '../support/reels.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';
import { canCompose, containers } from './containers.ts';

/** nats-server would take this for a number. */
const TOKEN = '1e9-sesame';
const CARDS = sampleCards(100);

async function installation() {
  const compose = await containers(TOKEN);
  const { dir } = sandbox({ 'a.job': sampleJob(CARDS, { snumb: 'A' }) });
  const start = (args, options = {}) => startGecos(args, { cwd: dir, env: compose.env, ...options });
  return {
    ...compose,
    start,
    gecos: (...args) => start(args).ended,
    paper: () => printedLines(readFileSync(join(compose.all.printer.volume, 'PR2.txt'), 'utf8')),
    accounts: () =>
      accountingReels(compose.all['magnetic-tape'].volume).map(({ records }) =>
        records.filter((record) => record.source === 1).map((record) => record.name),
      ),
  };
}

describe.runIf(canCompose)("the compose file's services", () => {
  test('start with the processor first and the server last, serve clients over the bus, and stop cleanly', async () => {
    const { all, portOf, healthy, down, start, gecos, paper, accounts } = await installation();
    const { nats, processor, disc, ...others } = all;
    for (const it of [processor, ...Object.values(others)]) it.start();
    await until(() => [processor, ...Object.values(others)].every((it) => it.log.includes('waiting for NATS')));
    for (const it of [processor, all.ioc, all.printer]) expect(await it.isHealthy()).toBe(false);
    nats.start();
    await until(() => processor.log.includes('"ready"'));
    expect(await processor.isHealthy()).toBe(false);
    disc.start();
    await healthy();

    expect(await Promise.all([gecos('fault', 'PR2', 'attention'), gecos('fault', 'printer', 'kill')])).toMatchObject([
      { code: 0 },
      { code: 2, stderr: expect.stringContaining('launcher') },
    ]);
    expect(await gecos('submit', 'a.job')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(CARDS[99]),
      stderr: expect.stringContaining('*ERR PR2 PRT OUT OF PAPER'),
    });
    expect(paper()).toEqual(CARDS);
    expect(await start(['console'], { input: 'status\n' }).ended).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('NO JOBS'),
    });
    const terminal = connect(portOf('datanet-30', 2323), '127.0.0.1');
    for (let received = ''; !received.includes('STATION ID - '); ) received += (await once(terminal, 'data'))[0];
    terminal.destroy();
    const scene = await (await fetch(`http://127.0.0.1:${portOf('panel', 8635)}/api/scene`)).json();
    expect(scene.faults.printer).toEqual(expect.not.arrayContaining(['kill']));

    const { nats: _server, ...codes } = await down();
    expect(codes).toEqual(Object.fromEntries(Object.keys(codes).map((name) => [name, 0])));
    expect(accounts()).toEqual([['A']]);
    for (const { home, log } of Object.values(all)) {
      expect(readdirSync(home)).toEqual([]);
      expect(log).not.toContain(TOKEN);
    }
  });

  test('are restarted: a device and a processor go on, and a second of either is refused', async () => {
    const { all, healthy, start, gecos, paper } = await installation();
    const { nats, printer, processor } = all;
    for (const it of Object.values(all)) it.start();
    await healthy();
    expect(
      await Promise.all([gecos('service', 'printer', '--out', printer.volume), gecos('service', 'processor')]),
    ).toMatchObject([
      { code: 3, stderr: expect.stringContaining(`PR1: in use by process ${printer.child.pid}`) },
      { code: 3, stderr: expect.stringContaining('site default already has a processor') },
    ]);

    nats.child.kill('SIGSTOP');
    expect(await Promise.all([processor, printer, all.ioc].map((it) => it.isHealthy()))).toEqual([false, false, false]);
    nats.child.kill('SIGCONT');

    await printer.stop('SIGKILL');
    const submit = start(['submit', 'a.job']);
    await until(() => submit.captured.stderr.includes('*MNT'));
    await processor.stop('SIGKILL');
    for (const it of [processor, printer]) it.start();
    expect(await submit.ended).toMatchObject({ code: 0 });
    await healthy();
    expect(paper()).toEqual(CARDS);

    // A failed device does not end the processor: the work waits.
    await gecos('fault', 'CR1', 'inoperative');
    const waiting = start(['submit', 'a.job']);
    await until(() => waiting.captured.stderr.includes('CR1 IS OUT OF SERVICE'));
    expect(await processor.isHealthy()).toBe(true);
  });

  test('go down with a job unfinished, and finish it when they come up again', async () => {
    const { all, healthy, down, start, paper, accounts } = await installation();
    const up = () => {
      for (const it of Object.values(all)) it.start();
      return healthy();
    };
    await up();
    await all.printer.stop();
    const submit = start(['submit', 'a.job']);
    await until(() => submit.captured.stderr.includes('*MNT'));
    submit.child.kill();
    expect((await down()).processor).toBe(0);

    await up();
    await until(() => readFileSync(join(all.typewriter.volume, 'TY1.log'), 'utf8').includes('*FIN A'));
    await down();
    expect(paper()).toEqual(CARDS);
    expect(accounts()).toEqual([['A']]);
  });
});
