// `--service`: a user's command in the place of a device service.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { REPOSITORY } from '../../scripts/bundle.ts';
import { pythonPrinter } from '../device-scripts/support.ts';
import { cardsOf, copyJob } from '../restart/support.ts';
import { sandbox } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';
import { until } from '../support/until.ts';

const PYTHON = `python3 '${join(REPOSITORY, 'examples/python/printer.py')}'`;
const FILES = { 'a.job': copyJob('A', 400) };
const cardsOn = (paper) => paper.match(/\w+ CARD \d+/g);

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Starts two processes that outlive their parent, one of them in a session of its own, and records their ids. */
const STRAYS = 'sleep 300 & echo $! >>pids; setsid sleep 300 & echo $! >>pids';
const pidsIn = (place) => readFileSync(join(place.dir, 'pids'), 'utf8').trim().split('\n');

test('it is killed, paused and cut off with no code of its own, and outlives a kill of the server', async () => {
  const plan = `faults:
    - { target: printer, kind: kill, after: 1 }
    - { target: printer, kind: pause, after: 3, seconds: 0.3 }
    - { target: printer, kind: partition, after: 5, seconds: 0.3 }
    - { target: nats, kind: kill, after: 30 }`;
  const place = sandbox({ ...FILES, 'plan.yaml': plan });
  const service = `printer=${STRAYS}; env >env.txt; echo HELLO; ${PYTHON}`;
  const { code, stdout, stderr } = await place.run(['--faults', 'plan.yaml', '--service', service, 'a.job']);
  expect({ code, cards: cardsOn(stdout) }, stderr).toEqual({ code: 0, cards: cardsOf('A', 400) });
  expect(place.json('summary.json').faults.planned.map(({ struck }) => struck)).toEqual([1, 1, 1, 1]);
  expect(readFileSync(join(place.dir, 'env.txt'), 'utf8').split('\n')).toEqual(
    expect.arrayContaining(['GECOS_SITE=default', 'GECOS_UNITS=PR1,PR2', `GECOS_OUT=${place.out}`]),
  );
  expect(place.read('services.log')).toContain('{"name":"printer","msg":"HELLO"}');
  expect(pidsIn(place)).toHaveLength(4);
  await until(() => !pidsIn(place).some(isRunning));
});

test("it hears the panel's questions about its library of reels and its calls", async () => {
  const place = sandbox();
  const ours = (type) => [
    '--service',
    `${type}='${process.execPath}' '${inject('gecos')}' service ${type} --out "$GECOS_OUT"`,
  ];
  await place.up([...ours('magnetic-tape'), ...ours('datanet-30')]);
  const ask = async (path, method) => (await fetch(new URL(path, place.json('cluster.json').panel), { method })).json();
  expect(await ask('api/reels', 'GET')).toEqual({ reels: expect.any(Array) });
  expect(await ask('api/dial', 'POST')).toEqual({ call: expect.any(String) });
});

const client = (body) =>
  `python3 -c 'import json, os, socket, time
s = socket.create_connection(("127.0.0.1", int(os.environ["NATS_URL"].split(":")[-1])))
hello = b"CONNECT " + json.dumps({"auth_token": os.environ["NATS_TOKEN"], "verbose": False}).encode() + b"\\r\\n"
${body}
time.sleep(300)'`;

test.each([
  ['is not there', 'no-such-program', /exit code 127; it wrote: .*no-such-program: not found/],
  ['ends at once', `${STRAYS}; printf 'BYE\\033[2J\\n'`, /exit code 0; it wrote: BYE.+\[2J\n/],
  ['lacks the token', client('s.sendall(b"CONNECT {}\\r\\n")'), /did not give NATS_TOKEN/],
  ['sends rubbish', client('s.sendall(hello + b"RUBBISH\\r\\n")'), /sent "RUBBISH", which NATS does not take/],
  ['miscounts', client('s.sendall(hello + b"PUB a 2\\r\\nabcd\\r\\n")'), /a message of another length/],
  ['floods', client('s.sendall(hello + 9000 * b"PUB gecos.default.news 2\\r\\n{}\\r\\n")'), /flooded the bus/],
])('a command that %s fails the run, with the cause', async (_what, command, cause) => {
  const place = sandbox(FILES);
  const { code, stderr } = await place.run(['--service', `printer=echo $$ >>pids; ${command}`, 'a.job']);
  expect({ code, stderr }).toEqual({ code: 3, stderr: expect.stringMatching(cause) });
  expect(stderr).toContain('gecos: printer could not start: it ');
  expect(stderr).not.toContain('\x1b');
  await until(() => !pidsIn(place).some(isRunning));
});

test.each([
  [['--service', 'printer'], 'write TYPE=COMMAND'],
  [['--service', 'printer= '], 'write TYPE=COMMAND'],
  [['--service', 'ioc=true'], "'ioc' is no type of device"],
  [['--service', 'drum=a', '--service', 'drum=b'], 'it is given twice'],
  [['--service', 'card-reader=a', '--mount', 'CR2=a.job'], '--mount CR2=a.job cannot reach it'],
])('%j is refused', async (args, cause) => {
  expect(await sandbox(FILES).run([...args, 'a.job'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(cause),
  });
});

test('a killed launcher leaves none of its processes, and its work goes on only with the service', async () => {
  const place = sandbox(FILES);
  const service = ['--service', `printer=${STRAYS}; echo $$ >>pids; ${PYTHON}`];
  const up = await place.up([...service, '--operator', 'manual']);
  await place.gecos('fault', '--out', place.out, 'PR2', 'attention');
  place.submit(['a.job']);
  await until(() => place.read('TY1.log').includes('*ERR PR2'));
  await up.stop('SIGKILL');
  await until(() => place.processes().length === 0 && !pidsIn(place).some(isRunning));
  expect(await place.run(['--resume'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('its printer was a --service'),
  });
  const { code, stdout, stderr } = await place.run(['--resume', ...service]);
  expect({ code, cards: cardsOn(stdout) }, stderr).toEqual({ code: 0, cards: cardsOf('A', 400) });
});

test('a run does not start while two services answer for a unit', async () => {
  const place = sandbox(FILES);
  const twice = `printer=GECOS_UNITS=PR2 GECOS_OUT=other ${PYTHON} 2>&1 & until [ -d other ]; do sleep 0.1; done; ${PYTHON}`;
  const { code, stderr } = await place.run(['--service', twice, 'a.job']);
  expect({ code, stderr }).toEqual({ code: 3, stderr: expect.stringContaining('two services answer for PR2 of site') });
});

test('a second service that joins later is named', async () => {
  const server = await natsServer();
  const place = sandbox();
  const up = await place.up(['--nats', server.url]);
  pythonPrinter(server.url, join(place.dir, 'other'), 'PR1');
  await until(() => up.captured.stderr.includes('two services answer for PR1 of site default'));
});
