// The built command, for a benchmark.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const GECOS = fileURLToPath(new URL('../../dist/gecos.js', import.meta.url));
const { NATS_URL: _url, NATS_TOKEN: _token, ...env } = process.env;

/** Does the work in a temporary folder that holds `files`. */
export async function inFolder(files, work) {
  const dir = mkdtempSync(join(tmpdir(), 'gecos-bench-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  try {
    return await work(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

export function gecos(dir, ...args) {
  const child = spawn(process.execPath, [GECOS, ...args], { cwd: dir, env, stdio: ['ignore', 'ignore', 'inherit'] });
  return { child, ended: once(child, 'close').then(([code]) => code) };
}

/** Does the work while `gecos up` runs. It is given what cluster.json holds. */
export async function whileUp(dir, args, work) {
  const up = gecos(dir, 'up', '--quiet', ...args);
  const file = join(dir, 'gecos-out', 'cluster.json');
  try {
    while (!existsSync(file)) {
      if (up.child.exitCode !== null) throw new Error('gecos up failed');
      await sleep(20);
    }
    return await work(JSON.parse(readFileSync(file, 'utf8')));
  } finally {
    up.child.kill();
    await up.ended;
  }
}

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
