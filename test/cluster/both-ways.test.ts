import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox, startGecos, withoutBlankLines } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { natsServer } from '../support/nats-server.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

const CARDS = sampleCards(500);
const FILES = { 'a.job': sampleJob(CARDS) };
const hasMtdump = spawnSync('mtdump').error === undefined;

test('500 cards give the same paper and reel embedded and on a cluster, and the paper is the cards', async () => {
  expect(new Set(CARDS.join('')).size).toBe(64);
  const [embedded, cluster] = [sandbox(FILES), sandbox(FILES)];
  const results = [await embedded.run(['a.job']), await cluster.run(['--cluster', 'a.job'])];

  expect(results).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(printedLines(embedded.read('PR2.txt'))).toEqual(CARDS);
  expect(cluster.read('PR2.txt')).toBe(embedded.read('PR2.txt'));
  expect(cluster.bytes('reels/00101.tap')).toEqual(embedded.bytes('reels/00101.tap'));
  expect(results[1].stdout).toContain(cluster.read('PR2.txt'));
  expect(results[1].stdout).toContain(cluster.read('PR1.txt'));
  expect(results[1].stderr).toBe(withoutBlankLines(cluster.read('TY1.log')));
  expect(cluster.json('summary.json').jobs).toMatchObject([{ snumb: '00001', outcome: 'normal' }]);
  expect(cluster.read('cluster.json')).toBeUndefined();
  expect(cluster.processes()).toEqual([]);
});

test.runIf(hasMtdump || process.env.CI)("SIMH's mtdump reads the reel", async () => {
  const place = sandbox(FILES);
  await place.run(['a.job']);
  const dump = execFileSync('mtdump', [join(place.out, 'reels/00101.tap')], { encoding: 'utf8' });
  const lengths = [...dump.matchAll(/length = (\d+)/g)].map((match) => Number(match[1]));
  // A card is 14 words and its control word; 21 go into a block of 320, after the block's own; two words are 9 bytes.
  const blockBytes = (cards) => Math.ceil(4.5 * (1 + 15 * cards));
  expect(lengths).toEqual([...Array(23).fill(blockBytes(21)), blockBytes(17)]);
  expect(dump).toContain('end of tape file 1');
  expect(dump).not.toMatch(/error|invalid/i);
});

test('a cluster takes its site, mounts, --cut and --fsync from the command line', async () => {
  const job = ['$ SNUMB 00007', '$ IDENT A,B', `${'$ CONVER'.padEnd(80)}CUT`, '$ READ IN', '$ PRINT OT', '$ ENDJOB'];
  const site = (await startGecos(['site']).ended).stdout.replace('PR2', 'LP9');
  const place = sandbox({ 'a.job': job.join('\n'), 'a, b=c': `${'X'.repeat(90)}\n`, 'room.yaml': site });
  const options = ['--site', 'room.yaml', '--mount', 'CR2=a, b=c,cut', '--cut', '--fsync'];
  expect(await place.run(['--cluster', ...options, 'a.job'])).toMatchObject({ code: 0 });
  expect(printedLines(place.read('LP9.txt'))).toEqual(['X'.repeat(80)]);
});

test("a reel written on a cluster is read by the folder's next run, embedded", async () => {
  const print = ['$ SNUMB 00002', '$ IDENT A,B', '$ CONVER', '$ TAPE IN,X1D,,00101', '$ PRINT OT', '$ ENDJOB'];
  const place = sandbox({ ...FILES, 'b.job': print.join('\n') });
  expect(await place.run(['--cluster', 'a.job'])).toMatchObject({ code: 0 });
  expect(await place.run(['b.job'])).toMatchObject({ code: 0 });
  expect(printedLines(place.read('PR2.txt'))).toEqual(CARDS);
  expect(printedLines(place.read('earlier/PR2.1.txt'))).toEqual(CARDS);
  expect(place.json('earlier/summary.1.json').jobs).toMatchObject([{ snumb: '00001' }]);
});

test('a service that is started before its server waits for it, logs JSON, and stops cleanly', async () => {
  const server = await natsServer('--auth', 'sesame');
  await server.kill();
  const env = { NATS_URL: server.url, NATS_TOKEN: 'sesame' };
  const { child, captured, ended } = startGecos(['service', 'printer', '--out', temporaryFolder()], { env });
  await until(() => captured.stderr.includes('waiting for NATS'));
  await server.start();
  await until(() => captured.stderr.includes('"ready"'));
  child.kill('SIGTERM');
  const { code, stdout, stderr } = await ended;
  expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
  for (const line of stderr.trimEnd().split('\n')) expect(JSON.parse(line)).toMatchObject({ name: 'printer' });
  expect(stderr).not.toContain('sesame');
});
