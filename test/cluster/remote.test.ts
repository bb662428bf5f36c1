// `gecos remote`, the batch station. What it should print is what a local run of the same decks prints.

import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

const job = (snumb, ...cards) => [`$ SNUMB ${snumb}`, '$ IDENT A,B', ...cards, '$ ENDJOB', ''].join('\n');
const list = (snumb, cards) => job(snumb, '$ CONVER', '$ SYSOUT OT', '$ DATA IN', cards.join('\n'));

const FILES = {
  'list.job': list('L', sampleCards(200)),
  'tape.job': readFileSync(new URL('../../examples/cards-to-tape.job', import.meta.url)),
  'wait.job': sampleJob(['A CARD'], { snumb: 'W', reel: 'RW' }),
  'flawed é.job': [
    '~\n',
    job('1', '$ NONSENSE'),
    list('2', ['A{', '~raw00007777', 'B'.repeat(81)]),
    list('3', ['~raw00051234', '\tTabbed', '~', '']),
    job('4', '$ CONVER', '$ READ IN', '$ SYSOUT OT'),
  ].join(''),
  'wide.job': Buffer.from(`\ufeff${list('5', ['C'.repeat(90)]).replaceAll('\n', '\r\n')}`, 'utf16le'),
  'empty.job': '',
};

const remote = (place, args, options = {}) =>
  startGecos(['remote', '--out', place.out, ...args], { cwd: place.dir, ...options });
const byPort = (place, port, ...args) => place.gecos('remote', '--telnet', `${port}`, ...args);
const local = (args, options = {}, files = FILES) => sandbox(files).run(args, options);

describe.each([
  ['a cluster', []],
  ['embedded', ['--embedded']],
])('%s', (_name, mode) => {
  test('two stations at once each get the paper of a local run', async () => {
    const place = sandbox(FILES);
    const decks = ['list.job', 'tape.job', '-'];
    const input = sampleJob(['FROM A PIPE'], { snumb: 'P', reel: 'RP' });
    const [{ stdout }] = await Promise.all([local(decks, { input }), place.up(mode)]);
    expect(stdout.split('\f').length).toBeGreaterThan(6);
    const stations = [[], ['--station', 'ab']].map((args) => remote(place, [...args, ...decks], { input }).ended);
    for (const ended of await Promise.all(stations)) expect(ended).toMatchObject({ code: 0, stdout, stderr: '' });
    expect(place.read('PR1.txt')).toBe('');
  });
});

test('flaws, encodings, messages, the summary and the exit code are those of a local run', async () => {
  const place = sandbox(FILES);
  const decks = ['flawed é.job', 'wide.job', 'empty.job'];
  await place.up(['--embedded']);
  for (const args of [decks, ['--quiet', ...decks], ['--cut', 'wide.job']]) {
    const station = remote(place, ['--station', 'AB', ...args]);
    const [{ code, stdout, stderr }, got] = await Promise.all([local(args), station.ended]);
    expect(got).toMatchObject({ code, stdout, ...(args.includes('--quiet') && { stderr }) });
    expect(code).toBe(args.includes('--cut') ? 0 : 1);
  }
  const both = await Promise.all([local(['--json', ...decks]), remote(place, ['--json', ...decks]).ended]);
  const [expected, got] = both.map(({ stdout }) => {
    const { jobs, decks } = JSON.parse(stdout);
    return {
      decks,
      jobs: jobs.map(({ snumb, outcome, abort, message, source }) => [snumb, outcome, abort, message, source]),
    };
  });
  expect(got).toEqual(expected);
});

test("a program's own abort code comes over the line, whatever its characters", async () => {
  const codes = ['T ', ' T', '  ', '--', '- '];
  const deck = codes.map((code, n) =>
    job(n + 1, '$ GMAP', ' LDQ CODE', ' MME GEBORT', `CODE BCI 1,0000${code}`, '$ EXECUTE'),
  );
  const place = sandbox({ 'own.job': deck.join('') });
  const { telnet } = await place.up(['--embedded']).then(() => JSON.parse(place.read('cluster.json')));
  const { code, stdout } = await byPort(place, telnet, '--json', 'own.job');
  expect([code, JSON.parse(stdout).jobs.map(({ abort }) => abort)]).toEqual([1, codes]);
});

test('jobs whose listings the site had to print itself still come out in their place', async () => {
  const files = { 'many.job': Array.from({ length: 1300 }, (_, n) => job(`${n}`)).join('') };
  const place = sandbox(files);
  const [{ code, stdout }] = await Promise.all([local(['many.job'], {}, files), place.up(['--embedded'])]);
  const station = remote(place, ['many.job']);
  await until(() => station.captured.stdout);
  station.child.kill('SIGSTOP');
  await until(() => place.read('PR1.txt')?.includes('SNUMB 1299 ')).finally(() => station.child.kill('SIGCONT'));
  const got = await station.ended;
  expect([got.code, got.stdout === stdout]).toEqual([code, true]);
});

test('with only a port, it gets the listing and is told where the other paper is', async () => {
  const place = sandbox(FILES);
  const [{ stdout }] = await Promise.all([local(['list.job', 'empty.job']), place.up(['--embedded'])]);
  expect(await byPort(place, place.json('cluster.json').telnet, 'list.job', 'empty.job')).toMatchObject({
    code: 1,
    stdout,
    stderr: expect.stringMatching(/^gecos: .*\$ PRINT .* at the site\nempty\.job: job \? rejected; .*\n$/),
  });
});

test('a station that hung up asks after its job, aborts it, and fetches the output', async () => {
  const place = sandbox(FILES);
  const up = await place.up(['--embedded', '--operator', 'manual']);
  const ask = (...args) => remote(place, ['--station', 'AB', ...args]).ended;
  const first = remote(place, ['--station', 'AB', 'wait.job']);
  await until(() => up.captured.stderr.includes('*MNT MT1 RW'));
  expect(await ask('--status')).toMatchObject({ code: 3, stderr: expect.stringMatching(/^gecos: .*IS IN USE.*\n$/) });
  first.child.kill('SIGINT');
  expect(await first.ended).toMatchObject({ signal: 'SIGINT', stderr: expect.stringContaining('AB --output') });

  expect(await ask('--status')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^W (WAITING|RUNNING)\n$/) });
  expect(await ask('--abort', 'X')).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('NO JOB X') });
  expect(await ask('--abort', 'w')).toMatchObject({ code: 0, stdout: 'W IS BEING ABORTED\n' });
  expect(await ask('--output')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('SNUMB W '),
    stderr: expect.stringMatching(/^wait\.job:\d+: .*X2/m),
  });
  expect(await ask('--output')).toMatchObject({ code: 0, stdout: '', stderr: expect.stringContaining('no output') });
  expect(JSON.parse((await ask('--status', '--json')).stdout)).toEqual({ station: 'AB', lines: ['NO JOBS'] });

  const last = remote(place, ['wait.job']);
  await until(() => up.captured.stderr.split('*MNT MT').filter((it) => /^\d RW/.test(it)).length > 1);
  await up.stop();
  expect(await last.ended).toMatchObject({ code: 3, stderr: expect.stringMatching(/^gecos: .*DISCONNECTED.*\n$/) });
});

test('the death of the datanet-30 process in mid-deck fails the call, and the next one works', async () => {
  // The halt holds the deck half sent until the process is killed.
  const plan = 'faults: [{ target: DN1, kind: attention, after: 40 }]';
  const place = sandbox({ ...FILES, 'long.job': list('G', sampleCards(5000)), 'plan.yaml': plan });
  const [{ stdout }, up] = await Promise.all([
    local(['list.job']),
    place.up(['--operator', 'manual', '--faults', 'plan.yaml'], { input: null }),
  ]);
  const station = remote(place, ['long.job']);
  await until(() => up.captured.stderr.includes('*ERR DN1'));
  const pid = () => place.json('cluster.json').pids['datanet-30'];
  const killed = pid();
  process.kill(killed, 'SIGKILL');
  expect(await station.ended).toMatchObject({
    code: 3,
    stdout: '',
    stderr: expect.stringMatching(/^gecos: the line to the DATANET-30 at .* dropped: its process died.*\n$/),
  });
  await until(() => pid() && pid() !== killed);
  up.child.stdin.write('ready dn1\n');
  expect(await remote(place, ['list.job']).ended).toMatchObject({ code: 0, stdout });
});

describe('against a scripted unit', () => {
  /** Says `greeting`, and then the next of `answers` for each line of a call that is not a card. */
  async function unit(greeting, answers = []) {
    const received = [];
    const server = createServer((socket) => {
      let open = '';
      socket.on('error', () => {}).write(greeting);
      socket.on('data', (bytes) => {
        const lines = (open + bytes).split('\r\n');
        open = lines.pop();
        for (const line of lines.filter((it) => !/^(C|DECK) /.test(it)))
          socket.write(answers[received.push(line) - 1] ?? '');
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return { port: server.address().port, received, server };
  }
  const LOGON = ['PROGRAM NAME - ', 'READY\r\n'];
  const NO_JOBS = 'T NO JOBS\r\nEND\r\n';

  test.each([
    ['busy lines', 'ALL LINES ARE BUSY; CALL AGAIN LATER\r\n', [], /says: ALL LINES ARE BUSY/],
    ['a stranger', '\x1b[2JHELLO\r\n', [], /said '\\u\{1b\}\[2JHELLO'/],
    ['an endless line', 'X'.repeat(2 ** 21), [], /says more than/],
    ['a refused deck', 'STATION ID - ', [...LOGON, NO_JOBS, 'TERMINATED DSK\r\n', 'NONE\r\n'], /list\.job: .*no room/],
  ])('%s: one message, and exit code 3', async (_name, greeting, answers, message) => {
    const { port } = await unit(greeting, answers);
    const { code, stderr } = await byPort(sandbox(FILES), port, '--quiet', '--station', 'AB', 'list.job');
    expect([code, stderr.split('\n')]).toEqual([3, [expect.stringMatching(message), '']]);
  });

  test.each([
    ['THE REST OF ITS LISTING CANNOT BE READ', /job L: .*cannot read the rest.*--station AB --output/],
    ['EARLIER JOBS THAT WERE PRINTED AT THE SITE AND FORGOTTEN: 2', /no longer knows of some of the jobs/],
  ])('%s gives exit code 3', async (note, message) => {
    const output = `P 1 A\r\nT ${note}\r\nT *END L NORMAL - R1 0\r\nEND\r\n`;
    const { port } = await unit('STATION ID - ', [...LOGON, 'T L NORMAL\r\nEND\r\n', output, 'NONE\r\n']);
    expect(await byPort(sandbox(), port, '--station', 'AB', '--output')).toMatchObject({
      code: 3,
      stdout: 'A\n',
      stderr: expect.stringMatching(message),
    });
  });

  test('a port that nobody listens on is named', async () => {
    const { port, server } = await unit('');
    await once(server.close(), 'close');
    expect(await byPort(sandbox(FILES), port, 'list.job')).toMatchObject({
      code: 3,
      stderr: `gecos: cannot call the DATANET-30 at 127.0.0.1:${port}: connection refused\n`,
    });
  });

  test('it passes over an ID in use and one with jobs, and prints no control character from the line', async () => {
    const { port, received } = await unit('STATION ID - ', [
      ...['THAT STATION ID IS IN USE\r\nSTATION ID - ', ...LOGON, 'T 9 RUNNING\r\nEND\r\n'],
      ...[...LOGON, NO_JOBS, NO_JOBS, 'ACCEPTED\r\n'],
      ...[
        'WAIT\r\nP 0 A\r\nP 2 \x1b[2J\r\nP 16\r\nP 1  B\r\nMORE\r\n',
        'T *END L NORMAL - R1 0\r\nEND\r\n',
        'NONE\r\n',
      ],
    ]);
    expect(await byPort(sandbox(FILES), port, 'list.job')).toMatchObject({
      code: 0,
      stdout: 'A\r\\u{1b}[2J\n\n\f B\n',
    });
    expect(received.join(' ')).toMatch(/^\w\w \w\w BATCH STATUS \w\w BATCH STATUS /);
  });
});

test.each([
  [[], 2, 'name a deck'],
  [['missing.job'], 2, 'missing.job: no such file'],
  [['--status'], 2, '--status needs --station'],
  [['--station', 'AB', '--output', 'list.job'], 2, '--output takes no deck'],
  [['--station', 'AB', '--status', '--output'], 2, 'cannot be used with'],
  [['--station', '00', 'list.job'], 2, 'two letters or digits'],
  [['--station', 'AB', '--abort', 'A\nB'], 2, 'the SNUMB of a job'],
  [['--telnet', '0', 'list.job'], 2, 'from 1 to 65535'],
  [['--host', '127.0.0.1', 'list.job'], 2, '--host needs --telnet'],
  [['list.job'], 3, 'no installation is running in gecos-out'],
])('remote %j ends with code %i: %s', async (args, code, message) => {
  const ended = await sandbox(FILES).gecos('remote', ...args);
  expect(ended).toMatchObject({ code, stdout: '', stderr: expect.stringContaining(message) });
});

test('listings that cannot be written stay at the site', async () => {
  const place = sandbox(FILES);
  await place.up(['--embedded']);
  const full = openSync('/dev/full', 'w');
  onTestFinished(() => closeSync(full));
  const failed = remote(place, ['--station', 'AB', 'list.job', 'list.job'], { stdio: ['pipe', full, 'pipe'] });
  expect((await failed.ended).code).toBe(3);
  const { stdout } = await remote(place, ['--station', 'CD', 'list.job', 'list.job']).ended;
  expect(await remote(place, ['--station', 'AB', '--output']).ended).toMatchObject({ code: 0, stdout });
});

test('a stop names the decks of a station that GEIN had yet to read', async () => {
  const place = sandbox();
  const up = await place.up(['--embedded', '--operator', 'manual']);
  const socket = connect(place.json('cluster.json').telnet, '127.0.0.1').setEncoding('latin1');
  onTestFinished(() => void socket.destroy());
  let received = '';
  socket
    .on('error', () => {})
    .on('data', (text) => {
      received += text;
    });
  // Each waits for a reel, and GEIN reads no further than 32 jobs ahead.
  const deck = [
    'DECK w',
    ...FILES['wait.job']
      .trimEnd()
      .split('\n')
      .map((card) => `C ${card}`),
    'END',
  ];
  socket.write(`${['AB', 'BATCH', ...Array(35).fill(deck).flat()].join('\r\n')}\r\n`);
  await until(() => received.match(/ACCEPTED/g)?.length === 35);
  await up.stop();
  const { decks } = place.json('summary.json');
  expect([decks.length, decks.at(-1)]).toEqual([35, { name: 'station AB, deck R35', jobs: 0, complete: false }]);
});
