// The built gecos command, run as a user runs it.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { temporaryFolder } from './folders.ts';
import { until } from './until.ts';

/** The developer's own server is never the one under test. */
const { NATS_URL: _url, NATS_TOKEN: _token, ...inherited } = process.env;

/**
 * Starts `gecos ARGS`; the options are spawn's, and `input` for standard input, or null to keep that open. `ended` gives
 * `{ code, signal, stdout, stderr }`. If it is still running when the test ends, it is stopped.
 */
export function startGecos(args, { env = {}, input = '', ...options } = {}) {
  const child = spawn(process.execPath, [inject('gecos'), ...args], { env: { ...inherited, ...env }, ...options });
  const captured = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      captured[name] += text;
    });
  }
  child.stdin?.on('error', () => {});
  if (input !== null) child.stdin?.end(input);
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...captured }));
  onTestFinished(async () => {
    child.kill('SIGTERM');
    await ended;
  });
  return { child, captured, ended };
}

/** The objects of output that has one a line. */
export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** The console's paper as the command shows it: no blank line, and every line ended. */
export const withoutBlankLines = (paper) => `${paper.split('\n').filter(Boolean).join('\n')}\n`;

/** A temporary folder that holds `files`, in which to run the command. The installation's folder is `out` in it. */
export function sandbox(files = {}, outName = 'out') {
  const dir = temporaryFolder();
  const out = join(dir, outName);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  const command =
    (name) =>
    (args = [], options = {}) =>
      startGecos([name, '--out', out, ...args], { cwd: dir, ...options });
  const start = command('run');
  const read = (name) => (existsSync(join(out, name)) ? readFileSync(join(out, name), 'utf8') : undefined);
  return {
    dir,
    out,
    /** Starts `gecos run ARGS`. */
    start,
    run: (args, options = {}) => start(args, options).ended,
    submit: command('submit'),
    console: command('console'),
    /** Runs a command that takes no `--out`. */
    gecos: (...args) => startGecos(args, { cwd: dir }).ended,
    /** Starts `gecos up ARGS`, and waits until it is ready. `stop` signals it and gives its `ended`. */
    async up(args = [], options = {}) {
      const up = command('up')(args, options);
      await until(() => read('cluster.json') || up.child.exitCode !== null);
      if (up.child.exitCode !== null) throw new Error((await up.ended).stderr);
      return { ...up, stop: (signal = 'SIGTERM') => up.child.kill(signal) && up.ended };
    },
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
