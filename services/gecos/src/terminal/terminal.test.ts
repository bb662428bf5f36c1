import { Writable } from 'node:stream';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { UserTerminal } from './terminal.ts';

beforeEach(() => vi.stubEnv('TERM', 'xterm'));
afterEach(() => vi.unstubAllEnvs());

function stream(fields = {}, error = undefined) {
  const write = (bytes, _encoding, done) => {
    sink.text += bytes;
    done(error);
  };
  const sink = Object.assign(new Writable({ write }), { text: '' }, fields);
  return sink;
}

function rig({ stdout = stream(), stderr = stream(), mode = {} } = {}) {
  const time = { ms: 0 };
  const terminal = Object.assign(new UserTerminal({ stdout, stderr }, () => time.ms), { mode });
  return { terminal, stdout, stderr, time };
}

const PROGRESS = { jobsSeen: 5, jobsEnded: 2, connects: 1234, machineSeconds: 3725.9 };

test("the console's messages end their lines at once, a question waits for its answer, and no line is blank", () => {
  const { terminal, stderr } = rig();
  terminal.console('\nONE\nTWO');
  expect(stderr.text).toBe('ONE\nTWO\n');
  for (const text of ['\nR,A?', ' R\n', '\nTHREE\n\n>']) terminal.console(text);
  terminal.error('a message');
  terminal.console('\nFOUR\x1b[2J');
  expect(stderr.text).toBe('ONE\nTWO\nR,A? R\nTHREE\n>\na message\nFOUR\\u{1b}[2J\n');
});

test("a user's control characters are shown and not obeyed", () => {
  const { terminal, stderr } = rig();
  terminal.error('a\x1b[2J\nb.job');
  expect(stderr.text).toBe('a\\u{1b}[2J\\u{a}b.job\n');
});

test('when quiet, only errors show', () => {
  const { terminal, stderr, time } = rig({ mode: { quiet: true }, stderr: stream({ isTTY: true }) });
  time.ms = 5000;
  terminal.console('TYPED\n');
  terminal.notice('restarted');
  terminal.progress(PROGRESS);
  terminal.error('wrong');
  expect(stderr.text).toBe('wrong\n');
  expect(terminal.wantsPaper).toBe(false);
});

test('progress shows only on a terminal and in a long run, fits the width, and gives way to other lines', () => {
  const piped = rig();
  piped.time.ms = 5000;
  piped.terminal.progress(PROGRESS);
  expect(piped.stderr.text).toBe('');

  const { terminal, stderr, time } = rig({ stderr: stream({ isTTY: true, columns: 42 }) });
  terminal.progress(PROGRESS);
  expect(stderr.text).toBe('');
  time.ms = 5000;
  terminal.progress(PROGRESS);
  terminal.progress(PROGRESS);
  terminal.console('TYPED\n');
  expect(stderr.text).toBe('\r\x1b[K2 of 5 jobs ended, 1234 connects, 1:02:05\r\x1b[KTYPED\n');
});

test.each([
  ['EPIPE', undefined],
  ['ENOSPC', 'standard output: broken'],
])('after %s no more paper is wanted, and the failure is: %s', async (code, failure) => {
  const { terminal } = rig({ stdout: stream({}, Object.assign(new Error('broken'), { code })) });
  await terminal.paper('ONE\n');
  await terminal.paper('TWO\n');
  expect(terminal.wantsPaper).toBe(false);
  expect(terminal.outputFailure).toBe(failure);
});

test('JSON reaches the terminal with no character that it would obey, and with the same value', async () => {
  const { terminal, stdout } = rig({ mode: { json: true } });
  const value = { name: 'é\x1b\x9b\u202e\u{e0041}\n' };
  await terminal.result(JSON.stringify(value, undefined, 1));
  expect(stdout.text).toBe('{\n "name": "é\\u001b\\u009b\\u202e\\udb40\\udc41\\n"\n}');
  expect(JSON.parse(stdout.text)).toEqual(value);
});
