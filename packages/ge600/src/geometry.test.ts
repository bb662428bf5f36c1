import { describe, expect, test } from 'vitest';
import { DRUM_GEOMETRY, discAddress, discGeometry, drumAddress, SPACES } from './index.ts';

const FOUR_MODULES = discGeometry(4);

// The rows of CPB-1494's tables, in octal as printed. Two are misprinted there: diagnostic blocks 40-77 are on track 1,
// and LINK 1660 is on track 77.
test.each([
  // space, number, block; zone, disc, track, segment
  'diagnostic 0 0: 0 0 0 0',
  'diagnostic 37 0: 0 0 0 37',
  'diagnostic 40 0: 0 0 1 0',
  'diagnostic 100 0: 0 0 2 0',
  'diagnostic 177 0: 0 0 3 37',
  'diagnostic 200 0: 0 1 0 0',
  'diagnostic 3740 0: 0 17 3 0',
  'diagnostic 3777 0: 0 17 3 37',
  'llink 0 0: 1 0 0 0',
  'llink 1 7: 1 0 0 17',
  'llink 2 0: 1 0 0 20',
  'llink 3 7: 1 0 0 37',
  'llink 4 0: 1 0 1 0',
  'llink 5 0: 1 0 1 10',
  'llink 20 0: 2 0 0 0',
  'llink 21 0: 2 0 0 10',
  'llink 37 0: 2 0 3 30',
  'llink 40 0: 1 1 0 0',
  'llink 777 7: 2 17 3 37',
  'link 0 0: 0 0 4 0',
  'link 1 37: 0 1 4 37',
  'link 2 40: 1 2 4 0',
  'link 17 100: 2 17 4 0',
  'link 20 0: 0 0 5 0',
  'link 37 0: 0 17 5 0',
  'link 40 0: 0 0 6 0',
  'link 740 0: 0 0 42 0',
  'link 777 0: 0 17 43 0',
  'link 1000 0: 0 0 44 0',
  'link 1660 0: 0 0 77 0',
  'link 1677 137: 2 17 77 37',
])('%s', (row) => {
  const [space, ...numbers] = row.split(/:? /);
  const [number, block, zone, disc, track, segment] = numbers.map((it) => Number.parseInt(it, 8));
  const address = FOUR_MODULES.address(space, number, block);
  expect(address).toBe(zone * 32768 + disc * 2048 + track * 32 + segment);
  expect(discAddress.unpack(address)).toEqual({ zone, disc, track, segment });
});

test('a disc and a drum hold what the manual says', () => {
  expect(discGeometry(1).capacity).toEqual({ diagnostic: 512, llink: 128, link: 240 });
  expect(FOUR_MODULES.capacity).toEqual({ diagnostic: 2048, llink: 512, link: 960 });
  expect(DRUM_GEOMETRY.capacity).toEqual({ diagnostic: 3, llink: 153, link: 192 });
});

test('with one module, LINK 4 is back on disc 0', () => {
  expect(discAddress.unpack(discGeometry(1).address('link', 4, 0))).toMatchObject({ disc: 0, track: 5 });
});

test('the drum has LLINKs from block 0, diagnostic blocks from 765, and LINKs from 768', () => {
  const { address } = DRUM_GEOMETRY;
  expect([address('llink', 152, 4), address('diagnostic', 0, 0), address('link', 1, 2)]).toEqual([764, 765, 830]);
  expect(drumAddress.unpack(address('diagnostic', 0, 0))).toEqual({ band: 23, block: 29 });
  expect(drumAddress.unpack(address('link', 191, 59))).toEqual({ band: 383, block: 31 });
});

describe.each([
  ...[1, 2, 3, 4].map((modules) => [`a disc of ${modules} modules`, discGeometry(modules), modules * 4 * 64 * 96]),
  ['the drum', DRUM_GEOMETRY, 384 * 32],
])('%s', (_, geometry, blocks) => {
  test('gives every block one address, and each LINK or LLINK a run of blocks with no fence inside', () => {
    const uses = new Uint8Array(blocks);
    const broken = [];
    for (const space of SPACES) {
      for (let number = 0; number < geometry.capacity[space]; number++) {
        const first = geometry.ordinal(geometry.address(space, number, 0));
        for (let block = 0; block < geometry.blocksPer[space]; block++) {
          const ordinal = geometry.ordinal(geometry.address(space, number, block));
          const isFenced = block > 0 && ordinal % geometry.blocksBetweenFences === 0;
          if (ordinal !== first + block || ordinal >= blocks || isFenced) broken.push([space, number, block]);
          uses[ordinal]++;
        }
      }
    }
    expect(broken).toEqual([]);
    expect([geometry.blocks, new Set(uses)]).toEqual([blocks, new Set([1])]);
  });

  test('has no other addresses', () => {
    let valid = 0;
    for (let address = 0; address < 2 ** 18; address++) if (geometry.ordinal(address) !== undefined) valid++;
    expect(valid).toBe(blocks);
  });

  test('has LINKs of 3,840 words and LLINKs of 320', () => {
    const { blocksPer, wordsPerBlock } = geometry;
    expect([blocksPer.link * wordsPerBlock, blocksPer.llink * wordsPerBlock]).toEqual([3840, 320]);
  });
});
