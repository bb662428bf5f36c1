// Chaos must notice when a safeguard is taken out. Each is cut from the source as it is bundled, so the product has no
// switch for it.

import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { readPlan } from '@gecos/faults';
import { readSite } from '@gecos/site';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../../scripts/bundle.ts';
import { temporaryFolder } from '../support/folders.ts';

const DUPLICATE_CHECK = [
  ['packages/peripheral/src/unit.ts', 'command.number > this.ledger.connect', 'command.number >= this.ledger.connect'],
];
const RESEND_AND_REISSUE = [
  [
    'services/processor/src/port.ts',
    'const send = (): void => link.sendConnect(connect);',
    'let sent = 0; const send = () => sent++ || link.sendConnect(connect);',
  ],
  [
    'packages/executive/src/gepr/recovery.ts',
    "if (!this.deps.platform.isSilent(unit) && tries.unanswered <= MAX_TRIES.unanswered) return 'reissue';",
    '',
  ],
];
const STALE_CHECK = [
  ['services/processor/src/port.ts', 'outstanding?.connect.number !== ending.number', '!outstanding'],
];
const NOTHING_PRINTED = [
  ['services/printer/src/printer.ts', 'this.paper.append(this.listing.take());', 'this.listing.take();'],
];

/** Gives a way to run the bundled program. */
async function sabotaged(entry, patches) {
  const dir = temporaryFolder();
  const applied = [];
  const patch = ({ path }) => {
    let contents = readFileSync(path, 'utf8');
    for (const [, text, instead] of patches.filter(([file]) => file === relative(REPOSITORY, path))) {
      if (contents.split(text).length === 2) applied.push(text);
      contents = contents.replace(text, instead);
    }
    return { contents, loader: 'ts' };
  };
  const outfile = join(dir, 'program.mjs');
  await build({
    entryPoints: [join(REPOSITORY, entry)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    plugins: [{ name: 'sabotage', setup: (builder) => builder.onLoad({ filter: /\.ts$/ }, patch) }],
  });
  expect(applied.sort(), 'the text to patch is in its file once').toEqual(patches.map(([, text]) => text).sort());
  const run = (...args) => promisify(execFile)(process.execPath, [outfile, ...args], { cwd: dir }).catch((it) => it);
  return { dir, run };
}

async function firstViolation(patches) {
  const { dir, run } = await sabotaged('test/chaos/first-violation.ts', patches);
  const { stdout, stderr } = await run(dir, '50');
  expect([stderr, stdout]).toEqual(['', expect.stringContaining('violations')]);
  return JSON.parse(stdout);
}

// seeds.test.ts shows that the same seeds pass with all safeguards in.
test.each([
  ["the device's duplicate check", DUPLICATE_CHECK],
  ["both the re-send and GEPR's reissue", RESEND_AND_REISSUE],
  ['the check for stale interrupts', STALE_CHECK],
])('without %s, one of the first 50 seeds has a violation', async (_name, patches) => {
  const { seed, violations } = await firstViolation(patches);
  expect(seed).toBeLessThanOrEqual(50);
  expect(violations[0]).toEqual({ checker: expect.any(String), message: expect.any(String) });
});

test('a failure gives its seed, its replay, a smaller plan, and files that gecos run takes', async () => {
  const { seed, violations } = await firstViolation(DUPLICATE_CHECK);
  const { dir, run } = await sabotaged('services/gecos/src/gecos.ts', DUPLICATE_CHECK);
  const { code, stdout, stderr } = await run('chaos', '--seed', `${seed}`, '--out', 'kept', '--quiet');
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toContain(`seed ${seed} failed:\n  ${violations[0].checker}: ${violations[0].message}\n`);
  expect(stderr).toContain(`replay it with: gecos chaos --seed ${seed}\n`);

  const kept = join(dir, 'kept', `seed-${seed}`);
  expect(readdirSync(kept)).toEqual(expect.arrayContaining(['chaos.job', 'cards.txt', 'site.yaml', 'out']));
  const site = readSite(readFileSync(join(kept, 'site.yaml'), 'utf8'), 'site.yaml');
  const [whole, shrunk] = ['plan.yaml', 'shrunk.yaml'].map((it) =>
    readPlan(readFileSync(join(kept, it), 'utf8'), it, site),
  );
  expect(shrunk.faults.length).toBeLessThan(whole.faults.length);
  expect(stderr).toContain(`it needs ${shrunk.faults.length} of its ${whole.faults.length} faults`);
});

test('workers stop at the fifth failing seed, and only those five are kept', async () => {
  const { dir, run } = await sabotaged('services/gecos/src/gecos.ts', NOTHING_PRINTED);
  const { code, stdout } = await run('chaos', '--seeds', '40', '--workers', '3', '--out', 'kept', '--json');
  const { seeds, failures } = JSON.parse(stdout);
  expect([code, seeds, failures.map((it) => it.seed)]).toEqual([1, 5, [1, 2, 3, 4, 5]]);
  expect(readdirSync(join(dir, 'kept')).sort()).toEqual([1, 2, 3, 4, 5].map((seed) => `seed-${seed}`));
  expect(readdirSync(join(dir, 'kept', 'seed-5'))).toContain('chaos.job');
});
