import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { until } from '../support/until.ts';

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const example = (type) => inRepository(`examples/devices/${type}.bench`);

/** Runs `gecos device` on a script of this text, named x.bench. */
export const runText = (text, ...args) => sandbox({ 'x.bench': text }).gecos('device', 'x.bench', ...args);

/** Starts `gecos service`, and waits until it is on the bus. */
export async function service(name, url, out, ...args) {
  const running = startGecos(['service', name, '--nats', url, '--out', out, ...args]);
  await until(() => running.captured.stderr.includes('"msg":"ready"') || running.child.exitCode !== null);
  return running;
}

export function pythonPrinter(url, folder, ...units) {
  const { NATS_TOKEN: _token, GECOS_SITE: _site, ...env } = process.env;
  const child = spawn('python3', [inRepository('examples/python/printer.py'), url, folder, ...units], {
    env,
    stdio: 'inherit',
  });
  const ended = once(child, 'close');
  const kill = async () => {
    child.kill('SIGKILL');
    await ended;
  };
  onTestFinished(kill);
  return { kill };
}
