// The rules of docs/devices/disc.md and drum.md. Another device may lay out its image as it likes, so what was written is
// read back through the protocol.

import { bcdText, Words } from '@gecos/ge600';
import type { Order } from '@gecos/protocol';
import { expectEqual, sameAs } from '../trial/expect.ts';
import {
  BAD_OPCODE,
  input,
  itemText,
  joined,
  noData,
  output,
  READY,
  REQUEST_STATUS,
  repeated,
  status,
  text,
  words,
} from '../trial/orders.ts';
import { afterBoot, type Profile, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';
import { several } from './paper.ts';

const [READ, WRITE, VERIFY, SEEK] = [0o25, 0o31, 0o33, 0o34];
const [BAD_ADDRESS, AT_FENCE, AT_COUNT, NO_SEEK] = [status(3, 0o04), status(4, 0o01), status(4, 0o02), status(5, 0o10)];
const [FILL_BIT, COUNT_UNIT] = [2 ** 35, 2 ** 18];

interface Layout {
  type: 'disc' | 'drum';
  blockWords: number;
  /** Returns the address of a block, counted from 0 in the order of a transfer. */
  address(block: number): number;
  /** The blocks before the first fence. */
  fence: number;
  badAddress: number;
  /** Addresses that differ from 0 in one bit each, and the highest. */
  farAddresses: number[];
  timeRule: Rule;
}

const singleBits = (count: number): number[] => Array.from({ length: count }, (_, bit) => 2 ** bit);

const seekTo = (word: number): Order => output(SEEK, words(word));

/** Returns words that differ from one another, and use the high bits too. */
const pattern = (length: number, seed = 1): Words =>
  Words.of(Array.from({ length }, (_, index) => 0o765432000000 + 4096 * seed + index));

function storageProfile({ type, blockWords, address, fence, badAddress, farAddresses, timeRule }: Layout): Profile {
  const seek = (block: number, count = 0, fill = false): Order =>
    seekTo(address(block) + count * COUNT_UNIT + (fill ? FILL_BIT : 0));
  const blocks = (count: number, seed?: number): Words => pattern(count * blockWords, seed);
  const write = (trial: Trial, block: number, ...records: Words[]) =>
    trial.connect([seek(block), output(WRITE, ...records)], { status: READY });
  const expectAt = (trial: Trial, block: number, ...parts: Words[]) => {
    const data = joined(parts);
    return trial.connect([seek(block), input(READ, data.length)], { status: READY, data });
  };
  const zeros = (length: number): Words => new Words(length);

  const rules = [
    afterBoot('a read gives what a write or a write and verify has written', async (trial) => {
      for (const opcode of [WRITE, VERIFY]) {
        await trial.connect([seek(3), output(opcode, blocks(2, opcode))], { status: READY });
        await expectAt(trial, 3, blocks(2, opcode));
      }
    }),
    afterBoot('each address has a block of its own', async (trial) => {
      const all = [0, ...farAddresses];
      for (const [seed, word] of all.entries())
        await trial.connect([seekTo(word), output(WRITE, pattern(1, seed))], { status: READY });
      for (const [seed, word] of all.entries())
        await trial.connect([seekTo(word), input(READ, 1)], { data: pattern(1, seed) });
    }),
    afterBoot('a transfer passes blocks in order', async (trial) => {
      await write(trial, 31, blocks(2));
      await expectAt(trial, 32, blocks(2).view(blockWords, blockWords));
    }),
    afterBoot('records follow one another with no regard to blocks', async (trial) => {
      const records = [pattern(3), blocks(1, 2), pattern(5, 3)];
      await write(trial, 0, ...records);
      await trial.connect([seek(0), input(READ, blockWords, 8)], { lengths: [blockWords, 8], data: joined(records) });
    }),
    afterBoot('a write fills its last block with zeros, and no other', async (trial) => {
      await write(trial, 0, blocks(2));
      await write(trial, 0, pattern(3, 2));
      await expectAt(trial, 0, pattern(3, 2), zeros(blockWords - 3), blocks(2).view(blockWords, blockWords));
    }),
    afterBoot('with the fill bit, a write goes on with zeros to the block count', async (trial) => {
      await write(trial, 0, blocks(3));
      await trial.connect([seek(0, 2, true), output(WRITE, pattern(1, 2))], { status: READY });
      await expectAt(trial, 0, pattern(1, 2), zeros(2 * blockWords - 1), blocks(3).view(2 * blockWords, blockWords));
    }),
    afterBoot('a transfer with no seek is refused with 05/10', (trial) =>
      trial.connect(input(READ, 1), { status: NO_SEEK, started: false }),
    ),
    afterBoot('a seek stands through a status command, for a transfer in a later connect', async (trial) => {
      for (const order of [seek(5), REQUEST_STATUS, noData(0o40), output(WRITE, blocks(1))])
        await trial.connect(order, { status: READY });
      await expectAt(trial, 5, blocks(1));
    }),
    afterBoot('a transfer uses up its seek', async (trial) => {
      await write(trial, 0, blocks(1));
      await trial.connect(input(READ, 1), { status: NO_SEEK });
    }),
    afterBoot('a seek outlives a kill', async (trial) => {
      await trial.connect(seek(5));
      await trial.restart();
      await trial.connect(output(WRITE, blocks(1)), { status: READY });
      await expectAt(trial, 5, blocks(1));
    }),
    afterBoot('a repeated read gives its data again, even after a kill', async (trial) => {
      await write(trial, 0, blocks(1));
      await trial.connect(seek(0));
      const read = trial.command(input(READ, blockWords));
      const answer = await trial.send(read);
      await trial.restart();
      await trial.send(read, sameAs(answer));
    }),
    afterBoot('a bad seek address gives 03/04, and an earlier seek is forgotten', async (trial) => {
      await trial.connect(seek(0));
      await trial.connect(seekTo(badAddress), { status: BAD_ADDRESS });
      await trial.connect(input(READ, 1), { status: NO_SEEK });
    }),
    afterBoot('a seek of two words is refused with 05/01', (trial) =>
      trial.connect(output(SEEK, words(0, 0)), { status: BAD_OPCODE }),
    ),
    afterBoot('a transfer stops at the block count with 04/02, and the residue counts what is left', async (trial) => {
      await write(trial, 2, blocks(1, 9));
      const records = [blocks(1), blocks(2, 2), blocks(1, 3)];
      await trial.connect([seek(0, 2), output(WRITE, ...records)], {
        status: AT_COUNT,
        residue: 2,
        lengths: [blockWords, blockWords],
      });
      await expectAt(trial, 0, blocks(1), blocks(1, 2), blocks(1, 9));
    }),
    afterBoot('a transfer stops at a fence with 04/01, and the residue counts what is left', async (trial) => {
      await trial.connect([seek(fence - 1), output(WRITE, blocks(1), blocks(1, 2))], { status: AT_FENCE, residue: 1 });
      await trial.connect([seek(fence - 1), input(READ, 2 * blockWords)], {
        status: AT_FENCE,
        residue: 1,
        data: blocks(1),
      });
    }),
    afterBoot('a transfer that ends just at the block count or a fence is ready', async (trial) => {
      await trial.connect([seek(0, 2), output(WRITE, blocks(2))], { status: READY, residue: 0 });
      await trial.connect([seek(fence - 2), output(WRITE, blocks(2))], { status: READY, residue: 0 });
    }),
    afterBoot('a block count that ends at a fence gives 04/02', (trial) =>
      trial.connect([seek(fence - 1, 1), output(WRITE, blocks(2))], { status: AT_COUNT }),
    ),
    afterBoot('the blocks are kept from one boot to the next', async (trial) => {
      await write(trial, 0, blocks(1));
      await trial.boot();
      await expectAt(trial, 0, blocks(1));
    }),
    timeRule,
  ];

  return {
    type,
    move: (...items) => [
      seek(items[0] - 1),
      output(WRITE, ...items.map((item) => joined([text(itemText(item)), zeros(blockWords - 1)]))),
    ],
    async expectMoved(trial, items) {
      const count = Math.min(64, Math.max(3, ...items) + 1);
      const { data } = await trial.connect([seek(0), input(READ, count * blockWords)], {
        status: READY,
        lengths: [count * blockWords],
      });
      const firstWords = Array.from({ length: count }, (_, block) => bcdText(data, block * blockWords, 6));
      expectEqual(
        'the blocks that have been written',
        items.map(itemText),
        firstWords.filter((it) => it.startsWith('ITEM')),
      );
    },
    opcodes: [READ, WRITE, VERIFY, SEEK],
    faults: { parity: status(3, 0o20), attention: status(2, 0o20), inoperative: status(2, 0o10) },
    rules,
    randomMove(dice) {
      const lengths = several(dice, () => dice.between(1, 2 * blockWords));
      const transfer = dice.pick([
        input(READ, ...lengths),
        output(dice.pick([WRITE, VERIFY]), ...lengths.map((length) => pattern(length, dice.between(1, 60)))),
      ]);
      const first = seek(
        dice.pick([0, 30, fence - 5]) + dice.between(0, 4),
        dice.pick([0, 0, 2, 5]),
        dice.between(1, 5) === 1,
      );
      return { kind: 'connect', orders: dice.pick([...repeated(4, [first, transfer]), [first], [transfer]]) };
    },
  };
}

const [ZONE_UNIT, DISC_UNIT, TRACK_UNIT] = [2 ** 15, 2 ** 11, 2 ** 5];

export const DISC = storageProfile({
  type: 'disc',
  blockWords: 40,
  address: (block) => (block >> 5) * ZONE_UNIT + (block % 32),
  fence: 96,
  badAddress: 3 * ZONE_UNIT,
  farAddresses: [...singleBits(17), 2 * ZONE_UNIT + 15 * DISC_UNIT + 63 * TRACK_UNIT + 31],
  timeRule: afterBoot('a seek answers in 100 microseconds, while the arm travels', (trial) =>
    trial.connect(seekTo(40 * TRACK_UNIT), { micros: 100 }),
  ),
});

export const DRUM = storageProfile({
  type: 'drum',
  blockWords: 64,
  address: (block) => block,
  fence: 12_288,
  badAddress: 12_288,
  farAddresses: [...singleBits(14), 12_287],
  timeRule: afterBoot(
    'a transfer waits for its first block, and a block passes in 1,042 microseconds',
    async (trial) => {
      await trial.connect([seekTo(10), input(READ, 128)], { micros: 12 * 1042 });
      // The next block but three comes too soon after this connect, and so is met a turn later.
      await trial.connect([seekTo(14), input(READ, 64)], { micros: 35 * 1042 });
    },
  ),
});
