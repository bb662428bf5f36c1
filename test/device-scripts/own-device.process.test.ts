// `gecos device --command`, and the same in the library.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { openBench } from '../../services/gecos/src/library/bench.ts';
import { sandbox, startGecos } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { until } from '../support/until.ts';
import { DOUBLES_ON_A_REISSUE, EMPTIES_ITS_DECK, FORGETS_ITS_CONNECT } from '../verify/bugs.ts';
import { copyDevice } from '../verify/devices.ts';
import { example, inRepository } from './support.ts';

const python = (path) => `python3 -B '${inRepository(path)}'`;
const PRINTER = python('examples/python/printer.py');

/** A shell command that runs this Python, once it has logged in and subscribed. */
const sending = (script) => `python3 -B -c '
import os, sys, time
sys.path.insert(0, "${inRepository('examples/python')}")
from printer import Nats
nats = Nats(os.environ["NATS_URL"], "default")
nats.subscribe("unit.PR1.*", 1)
${script}
time.sleep(100)'`;

/** Runs the command beside a child of its own. Both have the place's folder in their command lines. */
function startWithChild(command) {
  const place = sandbox({ 'x.bench': 'unit PR1\nprint "A"' });
  const TMPDIR = temporaryFolder();
  const whole = `sh -c 'sleep 100; : ${place.dir}' & echo LAST WORDS >&2; touch started; ${command}`;
  const running = startGecos(['device', 'x.bench', '--command', whole], { cwd: place.dir, env: { TMPDIR } });
  const leftovers = () => [...place.processes(), ...readdirSync(TMPDIR)];
  return {
    ...running,
    leftovers,
    processes: place.processes,
    hasStarted: () => existsSync(join(place.dir, 'started')),
  };
}

test('our punch, as a command, passes its script with every restart', async () => {
  const place = sandbox();
  const command = `echo $$ >>starts; '${process.execPath}' '${inject('gecos')}' service card-punch --out "$GECOS_OUT"`;
  const [own, embedded] = await Promise.all([
    place.gecos('device', example('card-punch'), '--command', command, '--out', 'out'),
    place.gecos('device', example('card-punch')),
  ]);
  expect(own).toMatchObject({ code: 0, stderr: '', stdout: embedded.stdout });
  expect(readFileSync(join(place.dir, 'starts'), 'utf8')).toMatch(/^(\d+\n){3}$/);
  expect(place.read('CP1.deck')).toMatch(/^FIRST CARD\n/);
});

test.each([
  ['doubles', DOUBLES_ON_A_REISSUE, 'expected the end of the deck at card 6 of CP1.deck; got "ONLY ONCE"', 'reissue'],
  ['forgets', FORGETS_ITS_CONNECT, 'expected the end of the deck at card 6 of CP1.deck; got "ONLY ONCE"', 'repeat'],
  ['empties', EMPTIES_ITS_DECK, 'expected "FIRST CARD" at card 1 of CP1.deck; got the end of the deck', 'repeat'],
])('a punch that %s fails the shipped script', async (_does, bug, message, lastPassed) => {
  const command = copyDevice('card-punch', temporaryFolder(), [bug]);
  const { code, stdout } = await sandbox().gecos('device', '--json', example('card-punch'), '--command', command);
  const report = JSON.parse(stdout);
  expect([code, report.steps.at(-1).text]).toEqual([1, lastPassed]);
  expect(report.message).toContain(message);
});

test.each([
  ['does not start', 'no-such-program', 3, /ended with exit code 127; it wrote: LAST WORDS \| .*not found/],
  ['exits', sending('nats.receive(); sys.exit("\\x1b[2J")'), 3, /exit code 1; it wrote: LAST WORDS \| \\u\{1b\}/],
  ['hangs before it subscribes', 'sleep 100', 3, /did not subscribe to gecos.default.unit.PR1.control within 20 sec/],
  ['floods the bus', sending('while True: nats.publish("x", {})'), 1, /flooded the bus/],
  ['does not speak NATS', sending('nats.socket.sendall(b"HELLO\\r\\n")'), 1, /sent "HELLO", which NATS does not take/],
  ['sends rubbish', sending('nats.publish("ioc.status", {"kind": 1})'), 1, /sent a bad message on ioc.status: kind/],
])('a command that %s fails with its last lines, and leaves nothing', async (_what, command, code, message) => {
  const { ended, leftovers } = startWithChild(command);
  expect(await ended).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect((await ended).stderr).toMatch(/^gecos: (x.bench:2: )?the command for PR1 .*; it wrote: LAST WORDS.*\n$/);
  expect(leftovers()).toEqual([]);
});

test.each(['SIGINT', 'SIGKILL'])('%s ends the command too', async (signal) => {
  const { child, ended, processes, hasStarted } = startWithChild('sleep 100');
  await until(hasStarted);
  child.kill(signal);
  expect(await ended).toMatchObject({ signal });
  await until(() => processes().length === 0);
});

test.each([
  [['--command', ' '], '--command needs a shell command'],
  [['--command', 'true', '--nats', 'nats://127.0.0.1:1'], 'leave out --nats'],
  [['--command', 'true', '--mount', 'A=x.bench'], '--mount cannot reach a --command'],
  [['--command', 'true', '--out', 'x.bench'], 'name another folder with --out'],
])('%j is refused', async (args, message) => {
  const ended = await sandbox({ 'x.bench': 'unit PR1' }).gecos('device', 'x.bench', ...args);
  expect(ended).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test('the library kills a command and starts it on the same folder', async () => {
  const out = temporaryFolder();
  const printer = await openBench('PR1', { command: `echo $$ >>"$GECOS_OUT/pids"; exec ${PRINTER}`, out });
  onTestFinished(() => printer.close());
  await printer.run('print "ONCE"\nrestart\nrepeat\nexpect paper "ONCE" LF');
  const [first, second] = readFileSync(join(out, 'pids'), 'utf8').split('\n').map(Number);
  expect(() => process.kill(first, 0)).toThrow('ESRCH');
  process.kill(second, 'SIGKILL');
  await expect(printer.send('REQS')).rejects.toThrow('command:1: the command for PR1 was killed by SIGKILL');
});
