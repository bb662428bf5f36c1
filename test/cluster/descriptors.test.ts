// Paths that name a descriptor of the command's own, which its services do not have.

import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sandbox } from '../support/command.ts';
import { natsOperator } from '../support/credentials.ts';
import { job } from '../support/machine.ts';
import { natsServer } from '../support/nats-server.ts';

const FILES = { 'a.job': job('1', '$ CONVER', '$ READ IN', '$ PRINT OT'), 'cards.txt': 'ONE\nTWO\n' };

function open(path, flags) {
  const fd = openSync(path, flags);
  onTestFinished(() => closeSync(fd));
  return fd;
}

test('a mount from standard input, a creds file and a trace on other descriptors reach the services', async () => {
  const { config, creds } = natsOperator();
  const server = await natsServer('--config', config);
  const { dir, run, read } = sandbox(FILES);
  const [cards, trace] = [open(join(dir, 'cards.txt'), 'r'), open(join(dir, 'trace.json'), 'w')];
  const paths = ['--mount', 'CR2=/dev/stdin', '--creds', '/dev/fd/3', '--trace', '/proc/self/fd/4'];
  const stdio = [cards, 'pipe', 'pipe', open(creds, 'r'), trace];

  expect(await run(['--nats', server.url, ...paths, 'a.job'], { stdio })).toMatchObject({ code: 0 });
  expect(read('PR2.txt')).toBe('ONE\nTWO\n');
  expect(JSON.parse(readFileSync(join(dir, 'trace.json'), 'utf8')).length).toBeGreaterThan(0);
});

test.each(['NATS_CREDS', 'NATS_CA', 'NATS_CERT', 'NATS_KEY'])('a pipe in %s is refused unread', async (variable) => {
  const { dir, run } = sandbox(FILES);
  execFileSync('mkfifo', [join(dir, 'pipe')]);
  expect(await run(['--nats', (await natsServer()).url, 'a.job'], { env: { [variable]: 'pipe' } })).toMatchObject({
    code: 2,
    stderr: `gecos: pipe (${variable}): each service of a cluster reads it, so it cannot be a pipe\n`,
  });
});
