// `gecos chaos DECK`, as a user runs it.

import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../../scripts/bundle.ts';
import { sandbox, startGecos } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { job } from '../support/machine.ts';
import { DOES_NOT_CUT_BACK } from '../verify/bugs.ts';
import { copyDevice } from '../verify/devices.ts';

const DECK = job('CARDS', '$ CONVER', '$ PUNCH OT', '$ DATA IN', 'FIRST CARD', 'SECOND CARD');
const LONG_DECK = job(
  'PAGES',
  '$ CONVER',
  '$ PRINT OT',
  '$ DATA IN',
  Array.from({ length: 70 }, (_, at) => `LINE ${at}`),
);
const punch = (...changes) => `card-punch=${copyDevice('card-punch', temporaryFolder(), changes)}`;

/** Each unit's service is a process to start, so the site has few. */
const SITE = `subsystems:
  - { type: typewriter, channels: [{ channel: 0 }], units: [{ name: TY1 }] }
  - { type: card-reader, channels: [{ channel: 1 }], units: [{ name: CR1 }] }
  - { type: printer, channels: [{ channel: 2 }], units: [{ name: PR1 }] }
  - { type: printer, channels: [{ channel: 3 }], units: [{ name: PR2 }] }
  - { type: disc, channels: [{ channel: 4 }], units: [{ name: DS1 }] }
  - { type: card-punch, channels: [{ channel: 5 }], units: [{ name: CP1 }] }
`;
const ONE_SEED = ['--seed', '1', '--site', 'my site.yaml', '--json', '--quiet'];

/** Returns the words that a shell makes of a command. */
const wordsOf = (command) =>
  execFileSync('bash', ['-c', `printf '%s\\0' ${command}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);

test('a punch that does not cut its deck back is found with one kill, and its piped deck is kept for the replay', async () => {
  const { dir, processes } = sandbox({ 'my site.yaml': SITE });
  const service = `${punch(DOES_NOT_CUT_BACK)} # $HOME\t"${dir}"`;
  const args = ['chaos', ...ONE_SEED, '--service', service, '-'];
  const { code, stdout, stderr } = await startGecos(args, { cwd: dir, input: DECK }).ended;
  const [{ violations, faults, replay, page }] = JSON.parse(stdout).failures;
  expect([code, violations]).toEqual([1, [{ checker: 'media', message: "CP1 has 'FIRST CARD' twice" }]]);
  expect(faults).toEqual([{ target: 'card-punch', kind: 'kill', after: 0 }]);

  const kept = 'gecos-failures/seed-1/deck-1.job';
  expect(stderr).toContain(`replay it with: ${replay}\n`);
  expect(wordsOf(replay)).toEqual([
    'gecos',
    'chaos',
    '--seed',
    '1',
    '--site',
    'my site.yaml',
    '--service',
    service,
    kept,
  ]);
  expect(readFileSync(join(dir, kept), 'utf8')).toBe(DECK);
  expect(stderr).toContain(page);
  expect(readFileSync(join(dir, page), 'utf8')).toMatch(/command CP1 1.*killed between its write and its commit/s);
  expect(processes()).toEqual([]);
});

test('a sound punch and the Python printer, whose paper has no pages, pass', async () => {
  const { dir, gecos } = sandbox({ 'my site.yaml': SITE, 'a.job': DECK, 'b.job': LONG_DECK });
  const printer = `printer=python3 '${join(REPOSITORY, 'examples/python/printer.py')}'`;
  const { code, stdout } = await gecos(
    'chaos',
    'a.job',
    'b.job',
    ...ONE_SEED,
    '--service',
    punch(),
    '--service',
    printer,
  );
  const { failures, notes, strikes } = JSON.parse(stdout);
  expect([code, failures, strikes.kill >= 2]).toEqual([0, [], true]);
  expect(notes).toEqual([
    expect.stringMatching(/card-punch .* takes none/),
    expect.stringMatching(/printer .* takes: attention, lost-interrupt$/),
  ]);
  expect(existsSync(join(dir, 'gecos-failures'))).toBe(false);
});

test('workers give the summary that one process gives', async () => {
  const { gecos } = sandbox({ 'a.job': DECK });
  const summaryBy = async (workers) => {
    const { stdout } = await gecos('chaos', 'a.job', '--seeds', '4', '--workers', workers, '--json');
    const { wallSeconds, ...summary } = JSON.parse(stdout);
    return summary;
  };
  const alone = await summaryBy('1');
  expect([alone.decks, alone.seeds]).toEqual([['a.job'], 4]);
  expect(await summaryBy('2')).toEqual(alone);
});

test.each([
  [['--service', 'printer=true'], 2, /--service needs a deck/],
  [['missing.job'], 2, /missing.job: no such file/],
  [['a.job', '--mount', 'CR9=a.job'], 2, /there is no unit CR9/],
  [['a.job', '--service', 'drum=true'], 2, /--service drum: these decks never use a drum/],
  [['a.job', '--service', 'magnetic-tape=true'], 2, /never use a magnetic-tape/],
  [['a.job', '--service', 'card-punch=echo oops; false'], 3, /card-punch could not start: .*oops/],
])('%j is refused', async (args, exitCode, message) => {
  const { code, stderr } = await sandbox({ 'a.job': DECK }).gecos('chaos', ...args);
  expect([stderr, code]).toEqual([expect.stringMatching(message), exitCode]);
});
