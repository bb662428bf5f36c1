// What can be known of the compose file and the Dockerfile without a Docker engine.

import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { SERVICE_NAMES } from '@gecos/installation';
import { describe, expect, test } from 'vitest';
import { REPOSITORY } from '../../scripts/bundle.ts';
import { temporaryFolder } from '../support/folders.ts';
import { canCompose, composeConfig } from './containers.ts';

const linesOf = (name) =>
  readFileSync(join(REPOSITORY, name), 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'));

describe.runIf(canCompose)('docker-compose.yml', () => {
  test('has every service, each checked and restarted, with its ports on loopback and its token on no command line', () => {
    const { services } = composeConfig({ NATS_TOKEN: 'sesame' });
    expect(Object.keys(services).sort()).toEqual([...SERVICE_NAMES, 'nats'].sort());
    const all = Object.values(services);
    for (const service of all) {
      expect(service).toMatchObject({ restart: 'unless-stopped', healthcheck: { test: expect.any(Array) } });
      expect(service.command.join(' ')).not.toContain('sesame');
    }
    const ports = all.flatMap((service) => service.ports ?? []);
    expect(ports).toEqual(
      expect.arrayContaining(['127.0.0.1:4222:4222/tcp', '127.0.0.1:2323:2323/tcp', '127.0.0.1:8635:8635/tcp']),
    );
    expect(ports.filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
  });

  test('has no token of its own', () => {
    expect(() => composeConfig({})).toThrow('set it, or use make up');
  });
});

test('make up makes a private token once, unless it is given one', () => {
  const cwd = temporaryFolder();
  const make = (target, env = {}) =>
    execFileSync('make', ['-s', '-f', join(REPOSITORY, 'Makefile'), target, 'COMPOSE=echo'], {
      cwd,
      env: { PATH: process.env.PATH, ...env },
      encoding: 'utf8',
    });
  const file = join(cwd, '.env');
  expect([make('down'), make('up', { NATS_TOKEN: 'own' })]).toEqual(['down\n', 'up --detach --build\n']);
  expect(existsSync(file)).toBe(false);
  make('up');
  const made = readFileSync(file, 'utf8');
  expect([made.trim(), statSync(file).mode & 0o777]).toEqual([
    expect.stringMatching(/^NATS_TOKEN=[0-9a-f]{48}$/),
    0o600,
  ]);
  make('up');
  expect(readFileSync(file, 'utf8')).toBe(made);
  expect(linesOf('.gitignore')).toContain('.env');
});

test("the Dockerfile's steps, done in folders, give a command that runs a job", () => {
  const roots = [];
  const env = { ...process.env, npm_config_prefer_offline: 'true' };
  const inStage = (text, root = roots.at(-1)) => text.replace(/(^| )\//g, `$1${root}/`);
  const isSent = (path) => !/\/node_modules$|\.test\.ts$/.test(path);
  const context = linesOf('.dockerignore').flatMap((line) => (line.startsWith('!') ? line.slice(1) : []));
  const image = {};
  for (const line of linesOf('Dockerfile')) {
    const [word, ...args] = line.split(' ');
    image[word] = args.join(' ');
    if (word === 'FROM') {
      roots.push(temporaryFolder());
      image.WORKDIR = '/';
      mkdirSync(inStage('/usr/local/bin'), { recursive: true });
    }
    const cwd = inStage(image.WORKDIR);
    mkdirSync(cwd, { recursive: true });
    if (word === 'RUN') {
      // Only root can give a folder away.
      const script = process.getuid() === 0 ? image.RUN : image.RUN.replace(/&& chown [^&]*/, '');
      execFileSync('sh', ['-c', inStage(script)], { cwd, env, stdio: 'pipe' });
    } else if (line === 'COPY . .') {
      for (const name of context) cpSync(join(REPOSITORY, name), join(cwd, name), { recursive: true, filter: isSent });
    } else if (word === 'COPY') {
      const target = inStage(args.at(-1));
      mkdirSync(join(target, target.endsWith('/') ? '' : '..'), { recursive: true });
      execFileSync('cp', ['-R', ...args.slice(1, -1).map((path) => inStage(path, roots[0])), target]);
    }
  }

  expect(image.USER).toMatch(/^[1-9]/);
  const command = inStage(`/usr/local/bin/${JSON.parse(image.ENTRYPOINT)[0]}`);
  const gecos = (...args) =>
    execFileSync(command, args, { cwd: inStage(image.WORKDIR), encoding: 'utf8', stdio: 'pipe' });
  expect(gecos('--version')).toMatch(/^\d+\.\d+/);
  const { jobs } = JSON.parse(gecos('run', '--json', join(REPOSITORY, 'examples/cards-to-tape.job')));
  expect(jobs).toMatchObject([{ outcome: 'normal' }]);
});
