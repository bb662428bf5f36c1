// The built gecos command, run as a user runs it.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { temporaryFolder } from './folders.ts';

/** The developer's own server is never the one under test. */
const { NATS_URL: _url, NATS_TOKEN: _token, ...inherited } = process.env;

/**
 * Starts `gecos ARGS`; the options are spawn's, and `input` for standard input. `ended` gives
 * `{ code, signal, stdout, stderr }`. If it is still running when the test ends, it is stopped.
 */
export function startGecos(args, { env = {}, input = '', ...options } = {}) {
  const child = spawn(process.execPath, [inject('gecos'), ...args], { env: { ...inherited, ...env }, ...options });
  const heard = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      heard[name] += text;
    });
  }
  child.stdin?.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...heard }));
  onTestFinished(async () => {
    child.kill('SIGTERM');
    await ended;
  });
  return { child, heard, ended };
}

/** A temporary folder that holds `files`, in which to run the command. The installation's folder is `out` in it. */
export function workplace(files = {}) {
  const dir = temporaryFolder();
  const out = join(dir, 'out');
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  const start = (args, options = {}) => startGecos(['run', '--out', out, ...args], { cwd: dir, ...options });
  const read = (name) => (existsSync(join(out, name)) ? readFileSync(join(out, name), 'utf8') : undefined);
  return {
    dir,
    out,
    /** Starts `gecos run ARGS`. */
    start,
    run: (args, options = {}) => start(args, options).ended,
    /** A file under `out`, or nothing if there is none. */
    read,
    json: (name) => JSON.parse(read(name) ?? 'null'),
    bytes: (name) => readFileSync(join(out, name)),
    /** The command lines that name this folder, as that of every process of its installation does. */
    processes() {
      const lines = execFileSync('ps', ['-A', '-ww', '-o', 'args'], { encoding: 'utf8' }).split('\n');
      return lines.filter((line) => line.includes(dir));
    },
  };
}
