// Runs the built gecos command for the benchmarks.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { findNatsServer } from '@gecos/cluster';

export const GECOS = fileURLToPath(new URL('../../dist/gecos.js', import.meta.url));

/** Node loads NODE_EXTRA_CA_CERTS at every start, which would swamp the start-up times being measured. */
const { NATS_URL: _url, NATS_TOKEN: _token, NODE_EXTRA_CA_CERTS: _certificates, ...inherited } = process.env;

/** Another build would not find the server in this checkout's `.tools/`. */
const env = { ...inherited, NATS_SERVER: findNatsServer() };

const REPORT_PEAK_MEMORY =
  "data:text/javascript,process.on('exit',()=>process._rawDebug('peak',process.resourceUsage().maxRSS))";

/** Runs `work` in a temporary folder that holds `files`. */
export async function inFolder(files, work) {
  const dir = mkdtempSync(join(tmpdir(), 'gecos-benchmark-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  try {
    return await work(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

/** Starts a process. `ended` resolves with its output, and rejects unless it exits with 0. */
export function start(cwd, file, args, stdout = 'pipe') {
  const child = spawn(file, args, { cwd, env, stdio: ['ignore', stdout, 'pipe'] });
  const texts = [child.stdout, child.stderr].map(async (it) => Buffer.concat((await it?.toArray()) ?? []).toString());
  const ended = Promise.all([once(child, 'close'), ...texts]).then(([[code], stdout, stderr]) => {
    assert.equal(code, 0, `${args.join(' ')}\n${stderr.slice(-2000)}`);
    return { stdout, stderr };
  });
  return { child, ended };
}

export const node = (dir, ...args) => start(dir, process.execPath, args);
export const gecos = (dir, ...args) => node(dir, GECOS, ...args);

/** Runs decks in a new folder, with standard output discarded. Returns the time and the peak memory. */
export async function run(dir, ...args) {
  rmSync(join(dir, 'gecos-out'), { recursive: true, force: true });
  const startMs = performance.now();
  const { stderr } = await start(
    dir,
    process.execPath,
    ['--import', REPORT_PEAK_MEMORY, GECOS, 'run', ...args],
    'ignore',
  ).ended;
  return { seconds: (performance.now() - startMs) / 1000, megabytes: stderr.match(/^peak (\d+)$/m)[1] / 1024 };
}

const clusterFileIn = (dir) => join(dir, 'gecos-out', 'cluster.json');
export const clusterIn = (dir) => JSON.parse(readFileSync(clusterFileIn(dir), 'utf8'));

/** Runs `work` while `gecos up` is running, and passes it the contents of cluster.json. `command` may be another build. */
export async function whileUp(dir, args, work, command = GECOS) {
  const up = node(dir, command, 'up', '--quiet', ...args);
  try {
    while (!existsSync(clusterFileIn(dir))) await Promise.race([sleep(20), up.ended]);
    return await work(clusterIn(dir));
  } finally {
    up.child.kill();
    await up.ended;
  }
}

export const peakMegabytes = (pid) => readFileSync(`/proc/${pid}/status`, 'utf8').match(/VmHWM:\s+(\d+)/)[1] / 1024;

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

export const jobOf = (snumb, ...cards) =>
  [`$ SNUMB ${snumb}`, '$ IDENT BENCH', ...cards.flat(), '$ ENDJOB', ''].join('\n');
