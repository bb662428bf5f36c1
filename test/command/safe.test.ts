// From the built command: nothing is lost, leaked or believed that should not be.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { sandbox } from '../support/command.ts';
import { job } from '../support/machine.ts';
import { printedLines, sampleCards } from '../support/sample-job.ts';
import { numbers } from '../support/slave.ts';
import { until } from '../support/until.ts';

const copy = (snumb, target, cards) => job(snumb, '$ CONVER', `$ ${target}`, '$ DATA IN', cards);
const outcomesIn = ({ stdout }) => JSON.parse(stdout).jobs.map(({ outcome, abort }) => abort ?? outcome);

test.each(['DISC', 'DRUM'])("a new %s file does not hold the cards of an earlier run's job", async (card) => {
  const source = `
       MME     GEINOS
       SDIA
       ZERO    FILE,SEEK
       RDIC
       ZERO    FILE,ROOM
       ZERO    0,0
       MME     GEROAD
       MME     GESNAP
       VFD     18/DATA,2/1,1/0,15/40
       MME     GEFINI
FILE   BCI     1,0000FF
SEEK   IOTD    BLOCK,1
ROOM   IOTD    DATA,40
BLOCK  DEC     0
       EIGHT
DATA   BSS     40`;
  const unit = card === 'DISC' ? 'DS1' : 'DR1';
  const place = sandbox({
    'owner.job': job('1', '$ CONVER', `$ ${card} OT,${unit}`, '$ READ IN'),
    cards: 'PRIVATE\n',
    'peek.job': job('2', '$ GMAP NLSTOU', source.split('\n').slice(1), '$ EXECUTE', `$ ${card} FF,${unit},1R`),
  });
  expect((await place.run(['--mount', 'CR2=cards', 'owner.job'])).code).toBe(0);
  const { code, stdout } = await place.run(['peek.job']);
  const words = stdout.split('SNAP\n')[1].match(/\b\d{12}\b/g);
  expect([code, new Set(words)]).toEqual([0, new Set(['000000000000'])]);
});

test("a failed job's deck goes to no later job of the run, whichever file that is in", async () => {
  const place = sandbox({
    'one.job': job('ONE', '$ GMAP NLSTOU', '       LDA     TYPO', '$ EXECUTE', '$ READ IN'),
    'two.job': job('TWO', '$ CONVER', '$ READ IN', '$ SYSOUT OT'),
    one: 'FOR ONE\n',
    two: 'FOR TWO\n',
  });
  const { code, stdout, stderr } = await place.run(['--mount', 'CR2=one', '--mount', 'CR2=two', 'one.job', 'two.job']);
  expect([code, stdout.includes('FOR ONE')]).toEqual([1, false]);
  expect(stderr).toContain(
    'two.job:4: abort AL: cannot be allocated: job ONE was aborted before it read its deck (one.job:6)',
  );
});

test('a copy whose input fails at once leaves its output reel as it was', async () => {
  const place = sandbox({
    'write.job': copy('1', 'TAPE OT,X1D,,00101', 'ONLY COPY'),
    'copy.job': job('2', '$ CONVER', '$ TAPE IN,X1D,,00999', '$ TAPE OT,X2D,,00101'),
  });
  await place.run(['write.job']);
  const before = place.bytes('reels/00101.tap');
  const { code, stderr } = await place.run(['copy.job']);
  expect([code, place.bytes('reels/00101.tap')]).toEqual([1, before]);
  expect(stderr).toContain('reel 00999 is not in the library');
});

describe('a record that is damaged while its unit is down', () => {
  async function punchAround(copies) {
    const { openBench } = await import(join(inject('gecos'), '../bench.js'));
    const { out, read } = sandbox();
    const bench = await openBench('CP1', { out });
    onTestFinished(() => bench.close());
    await bench.run('punch decimal "ONE"\npunch decimal "TWO"');
    for (const copy of copies) {
      const path = join(out, `devices/CP1.record${copy}`);
      writeFileSync(
        path,
        readFileSync(path).map((byte, at) => byte ^ Number(at === 40)),
      );
    }
    await bench.run('restart');
    return { answer: await bench.send('punch decimal "THREE"'), deck: read('CP1.deck') };
  }

  test.each([0, 1])('is repaired from the other copy (%i)', async (copy) => {
    expect(await punchAround([copy])).toMatchObject({ answer: { status: 'ready' }, deck: 'ONE\nTWO\nTHREE\n' });
  });

  test('is named if both copies are, and the cards stay', async () => {
    const cause = expect.stringMatching(/CP1\.record0 and CP1\.record1 are damaged$/);
    expect(await punchAround([0, 1])).toMatchObject({ answer: { refused: true, cause }, deck: 'ONE\nTWO\n' });
  });
});

describe('under up', () => {
  const hopper = (place) => {
    const path = join(place.out, 'devices/CR1.hopper');
    return existsSync(path) ? readdirSync(path).filter((name) => name.endsWith('.deck')) : [];
  };

  test.each([
    [
      'a flipped bit',
      (path) =>
        writeFileSync(
          path,
          readFileSync(path).map((byte, at, all) => byte ^ Number(at === all.length - 9000)),
        ),
    ],
    ['a cut', (path) => truncateSync(path, readFileSync(path).length - 9000)],
  ])('%s in the image under a waiting job aborts it with the cause, and the next job runs', async (_how, spoil) => {
    const hold = ['$ CONVER', '$ READ IN', '$ DRUM OT,X1S', '$ CONVER', '$ TAPE OT,X9R', '$ DATA IN', 'X'];
    const cards = sampleCards(2000);
    const place = sandbox({
      cards: cards.join('\n'),
      'hold.job': job('1', hold, '$ CONVER', '$ FILE IN,X1R', '$ PRINT OT'),
      'next.job': job(
        '2',
        '$ CONVER',
        '$ DRUM OT,X1S,1R',
        '$ DATA IN',
        'NEXT',
        '$ CONVER',
        '$ FILE IN,X1R',
        '$ PRINT OT',
      ),
    });
    const up = await place.up(['--embedded', '--operator', 'manual', '--mount', 'CR2=cards'], { input: null });
    const submit = place.submit(['hold.job']);
    await until(() => up.captured.stderr.includes('*MNT MT1 SCR'));
    spoil(join(place.out, 'devices/DR1.drum'));
    up.child.stdin.write('mount mt1\n');
    await until(() => up.captured.stderr.includes('CHECK CHARACTER (03/20) 1  A,S?'));
    up.child.stdin.write('a\n');
    const { code, stderr } = await submit.ended;
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/abort EP.*check character \(03\/20\): .*DR1\.drum: block \d+/),
    ]);
    const printed = printedLines(place.read('PR2.txt'));
    expect(printed).toEqual(cards.slice(0, printed.length));
    expect((await place.submit(['next.job']).ended).code).toBe(0);
  });

  test('an interrupted submit takes its part of a deck back at once', async () => {
    const place = sandbox();
    await place.up(['--embedded']);
    const submit = place.submit(['-'], { input: null });
    submit.child.stdin.write(`$ SNUMB 1\n${'$ COMMENT PADDING\n'.repeat(10_000)}`);
    await until(() => hopper(place).length === 1);
    submit.child.kill('SIGINT');
    expect((await submit.ended).signal).toBe('SIGINT');
    expect(hopper(place)).toEqual([]);
  });

  test('a submit whose waiting deck is lost with the index is told so', async () => {
    const place = sandbox({ 'a.job': copy('1', 'PRINT OT', 'A') });
    const up = await place.up(['--embedded', '--operator', 'manual']);
    await place.gecos('fault', '--out', place.out, 'CR1', 'power-off');
    const submit = place.submit(['a.job']);
    await until(() => up.captured.stderr.includes('*ERR CR1'));
    rmSync(join(place.out, 'devices/CR1.hopper/index'));
    await place.gecos('fault', '--out', place.out, 'card-reader', 'kill', '--wait');
    expect(await submit.ended).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(/a\.job: .*index is missing; submit it again/),
    });
  });

  test('paper that is emptied ends nothing, and the listing comes when it is put back', async () => {
    const place = sandbox({ 'a.job': copy('1', 'SYSOUT OT', 'LINE') });
    const up = await place.up(['--embedded']);
    await place.submit(['a.job']).ended;
    const paper = place.bytes('PR1.txt');
    writeFileSync(join(place.out, 'PR1.txt'), '');
    const submit = place.submit(['a.job']);
    await until(() => up.captured.stderr.includes('*DLY GEOT WAITS FOR PR1'));
    writeFileSync(join(place.out, 'PR1.txt'), paper);
    expect(await submit.ended).toMatchObject({ code: 0, stdout: `\f${paper}` });
  });

  test.for([0, 100, 260, 400])(
    'with %i KB free, a job waits and is printed when there is room',
    async (freeKb, { skip }) => {
      const cards = sampleCards(3000);
      const place = sandbox({ 'a.job': copy('1', 'SYSOUT OT', cards), 'full.sh': FULL_DISK });
      skip(
        spawnSync('unshare', ['--mount', 'mount', '-t', 'tmpfs', 'none', place.dir]).status !== 0,
        'this user cannot mount a file system',
      );
      const args = ['--mount', 'sh', 'full.sh', process.execPath, inject('gecos'), `${freeKb}`];
      const paper = execFileSync('unshare', args, { cwd: place.dir, encoding: 'utf8', timeout: 120_000 });
      expect(printedLines(paper).slice(-3000)).toEqual(cards);
    },
  );
});

/** In a mount namespace of its own. It fails unless `up` tells of the full disk, and both commands exit with 0. */
const FULL_DISK = `
set -e
gecos() { exec "$node" "$command" "$@"; }
node=$1 command=$2
mkdir disk && mount -t tmpfs -o size=4m none disk
gecos up --embedded --out disk/out </dev/null 2>up.log & up=$!
trap 'kill $up' EXIT
until test -e disk/out/cluster.json; do kill -0 $up; sleep 0.05; done
head -c $((1024 * $3)) /dev/zero >disk/spare
cat /dev/zero >disk/filler 2>/dev/null || rm disk/spare
gecos submit --out disk/out a.job 2>submit.log & submit=$!
until grep -q 'no space left on device' up.log submit.log; do kill -0 $submit; sleep 0.05; done
rm disk/filler
wait $submit
trap - EXIT
kill $up
wait $up
`;

test.each([200, 1])('a printer that is paused for 130 seconds costs none of twelve jobs of %i cards', async (count) => {
  const cardsOf = (n) => numbers(count).map((card) => `JOB ${n} CARD ${card}`);
  const place = sandbox({
    'a.job': numbers(12)
      .map((n) => copy(`${n}`, 'PRINT OT', cardsOf(n)))
      .join(''),
    plan: 'faults: [{ target: printer, kind: pause, after: 10, seconds: 130 }]',
  });
  const result = await place.run(['--json', '--faults', 'plan', 'a.job']);
  expect([result.code, outcomesIn(result)]).toEqual([0, Array(12).fill('normal')]);
  expect(printedLines(place.read('PR2.txt'))).toEqual(numbers(12).flatMap(cardsOf));
});

test('two faults of one kind and target are each credited with their own strikes', async () => {
  const place = sandbox({
    'a.job': copy('1', 'TAPE OT', sampleCards(1000)),
    plan: 'faults: [{ target: MT1, kind: busy, rate: 0 }, { target: MT1, kind: busy, rate: 1, times: 3 }]',
  });
  const { faults } = JSON.parse((await place.run(['--json', '--faults', 'plan', 'a.job'])).stdout);
  expect(faults.planned.map((it) => it.struck)).toEqual([0, 3]);
});
