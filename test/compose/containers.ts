// Runs the compose file's services as plain processes, each with its command, environment and health check, in its own
// folder. Only addresses, ports and volume paths are changed, since there is no container to isolate them.

import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { findNatsServer } from '@gecos/cluster';
import { readYaml } from '@gecos/site';
import { inject, onTestFinished } from 'vitest';
import { REPOSITORY } from '../../scripts/bundle.ts';
import { temporaryFolder } from '../support/folders.ts';
import { until } from '../support/until.ts';

export const canCompose = Boolean(process.env.CI) || spawnSync('docker-compose', ['--version']).status === 0;

/** Returns the compose file as `docker-compose config` resolves it, ignoring the developer's own .env. */
export function composeConfig(env) {
  const options = { cwd: REPOSITORY, env: { PATH: process.env.PATH, ...env }, encoding: 'utf8', stdio: 'pipe' };
  const empty = join(temporaryFolder(), 'empty.env');
  writeFileSync(empty, '');
  const input = execFileSync('docker-compose', ['--env-file', empty, 'config'], options);
  return readYaml(input, 'config', { safeParse: (data) => ({ success: true, data }) });
}

/** Finds free ports for servers whose ports must be known before they start. */
async function freePorts(count) {
  const servers = [];
  // Stay below the ephemeral range, where the system could give a port to another test before it is used here.
  for (let port = 10_000 + (process.pid % 200) * 100; servers.length < count; port++) {
    const server = createServer().listen(port, '127.0.0.1');
    await once(server, 'listening').then(
      () => servers.push(server),
      () => {},
    );
  }
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export async function containers(token) {
  const { services } = composeConfig({ NATS_TOKEN: token });
  const names = Object.keys(services);
  const root = temporaryFolder();
  const free = await freePorts(3 * names.length);
  const ports = new Map();
  const portOf = (name, port) => {
    if (!ports.has(`${name}:${port}`)) ports.set(`${name}:${port}`, free.pop());
    return ports.get(`${name}:${port}`);
  };

  const container = (name) => {
    const { command, environment, healthcheck, volumes = [], build } = services[name];
    const home = join(root, name);
    mkdirSync(home);
    const mounts = volumes.map((it) => it.split(':'));
    const onHost = (text) => {
      const [source] = mounts.find(([, target]) => target === text) ?? [];
      if (source) return source.startsWith('/') ? source : join(root, `${source}-volume`);
      if (text.startsWith('/')) throw new Error(`${name} uses ${text}, which is on no volume`);
      if (text === '0.0.0.0') return '127.0.0.1';
      if (/^\d{4}$/.test(text)) return `${portOf(name, text)}`;
      return text.replace(/\/\/([\w.-]+):(\d+)/, (_all, host, port) => {
        return `//127.0.0.1:${portOf(host === '127.0.0.1' ? name : host, port)}`;
      });
    };
    const [file, ...args] = build ? [process.execPath, inject('gecos'), ...command.map(onHost)] : command.map(onHost);
    const env = Object.fromEntries(Object.entries(environment).map(([key, value]) => [key, onHost(value)]));
    const [check, ...checkArgs] = healthcheck.test.slice(1).map(onHost);
    const it = {
      home,
      volume: join(root, `${name}-volume`),
      log: '',
      start() {
        it.child = spawn(file === 'nats-server' ? findNatsServer() : file, args, { cwd: home, env });
        it.child.stderr.on('data', (text) => {
          it.log += text;
        });
        it.exited = once(it.child, 'close').then(([code]) => code);
      },
      /** Resolves with the exit code. */
      stop(signal = 'SIGTERM') {
        it.child?.kill(signal);
        return it.exited;
      },
      isHealthy: () =>
        new Promise((resolve) => {
          execFile(check, checkArgs, { env: { PATH: process.env.PATH } }, (error) => resolve(!error));
        }),
    };
    onTestFinished(() => it.stop('SIGKILL'));
    return it;
  };

  const all = Object.fromEntries(names.map((name) => [name, container(name)]));
  return {
    all,
    portOf,
    /** The environment that a client on the host needs. */
    env: { NATS_URL: `nats://127.0.0.1:${portOf('nats', 4222)}`, NATS_TOKEN: token },
    async healthy() {
      for (const it of Object.values(all)) await until(it.isHealthy);
    },
    /** Stops each service after those that depend on it, as compose does. Returns the exit codes by name. */
    async down() {
      const stops = {};
      const stop = (name) => {
        const dependants = names.filter((other) => name in (services[other].depends_on ?? {}));
        stops[name] ??= Promise.all(dependants.map(stop)).then(() => all[name].stop());
        return stops[name];
      };
      return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await stop(name)])));
    },
  };
}
