// Runs the built gecos command as a child process, as a user would.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { temporaryFolder } from './folders.ts';
import { until } from './until.ts';

/** These variables are removed so that a test never uses the developer's own NATS server. */
const { NATS_URL: _url, NATS_TOKEN: _token, ...inherited } = process.env;

/**
 * Starts `gecos ARGS`. The options are those of `spawn`, plus `input`: the text for standard input, or null to keep it
 * open. `captured` has the output so far, and `ended` resolves with `{ code, signal, stdout, stderr }`. The process is
 * stopped when the test ends.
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

/** Parses output that has one JSON object on each line. */
export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Returns the console's log as the command shows it: without blank lines, and with a final newline. */
export const withoutBlankLines = (paper) => `${paper.split('\n').filter(Boolean).join('\n')}\n`;

/**
 * Creates a temporary folder with `files`, and returns helpers that run the command there, with `--out` set to a
 * subfolder.
 */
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
    /** Starts `gecos up ARGS`, and waits until it is ready. `stop` sends a signal and returns `ended`. */
    async up(args = [], options = {}) {
      const up = command('up')(args, options);
      await until(() => read('cluster.json') || up.child.exitCode !== null);
      if (up.child.exitCode !== null) throw new Error((await up.ended).stderr);
      return { ...up, stop: (signal = 'SIGTERM') => up.child.kill(signal) && up.ended };
    },
    /** Returns the text of a file under `out`, or undefined if it does not exist. */
    read,
    json: (name) => JSON.parse(read(name) ?? 'null'),
    bytes: (name) => readFileSync(join(out, name)),
    /** Returns the command lines that mention this folder, which include every process of its installation. */
    processes() {
      const lines = execFileSync('ps', ['-A', '-ww', '-o', 'args'], { encoding: 'utf8' }).split('\n');
      return lines.filter((line) => line.includes(dir));
    },
  };
}
