import { expect, test } from 'vitest';
import { startGecos } from '../support/command.ts';

const seek = async (line) => (await startGecos(['seek', ...line.split(' ')]).ended).stdout;

// Rows of CPB-1494's three tables for the DSU200, in octal as printed: zone, disc, track and segment.
test.each([
  ['diagnostic 0o137', 0, 0, 2, 0o37],
  ['diagnostic 0o200', 0, 1, 0, 0],
  ['diagnostic 0o3777', 0, 0o17, 3, 0o37],
  ['llink 5', 1, 0, 1, 0o10],
  ['llink 0o21 7', 2, 0, 0, 0o17],
  ['llink 0o777', 2, 0o17, 3, 0o30],
  ['link 0o20', 0, 0, 5, 0],
  ['link 0o777', 0, 0o17, 0o43, 0],
  ['link 0o1677 95', 2, 0o17, 0o77, 0o37],
  ['link 4 --modules 1', 0, 0, 5, 0],
])("disc %s is where the manual's table has it", async (line, zone, disc, track, segment) => {
  const address = zone * 32768 + disc * 2048 + track * 32 + segment;
  expect(JSON.parse(await seek(`disc ${line} --json`))).toMatchObject({ address, zone, disc, track, segment });
});

test.each([
  ['disc link 0o1660', '003740  zone 0, disc 0, track 63 (0o77), segment 0'],
  // 765 is band 23, block 29; LINKs start at 768.
  ['drum diagnostic 0', '001375  band 23 (0o27), block 29 (0o35)'],
  ['drum llink 1 2', '000007  band 0, block 7'],
  ['drum link 0', '001400  band 24 (0o30), block 0'],
])('%s gives the address in octal, and then its fields', async (line, text) => {
  expect(await seek(line)).toBe(`${text}\n`);
});
