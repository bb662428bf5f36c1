// DSSL and DRSL: the order in which requests are started, and what that saves in machine time.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { siteWith } from '../support/machine.ts';
import * as G from '../support/slave.ts';

const { runProgram, RDIC, WDIC } = G;

test('DSSL starts a seek on every free disc before a transfer, unless the bypass count is 0', () => {
  const order = (bypassCount) => {
    const { trace } = runProgram(
      ['$ DISC AA,DS1,1R', '$ DISC BB,DS2,1R'],
      function* (io) {
        // The others queue up while the first waits for its arm.
        yield* io.start('AA', io.seek(0, WDIC, io.dcw(1)));
        for (const file of ['AA', 'BB', 'AA', 'BB']) yield* io.start(file, io.seek(0, WDIC, io.dcw(1)));
      },
      { site: siteWith({ disc: { bypassCount } }) },
    );
    return trace.filter((it) => it.routine === 'DSSL' && it.program === '1').map((it) => `${it.outcome} ${it.unit}`);
  };
  const [seek1, seek2, move1, move2] = ['seek DS1', 'seek DS2', 'transfer DS1', 'transfer DS2'];
  expect(order(24)).toEqual([seek1, move1, seek1, seek2, move1, seek1, move2, seek2, move1, move2]);
  expect(order(0)).toEqual([seek1, move1, seek1, move1, seek2, move2, seek1, move1, seek2, move2]);
});

/** Reads one block at each of these places, keeping so many requests behind the one in transmission. */
function readBlocks(cards, places, queued, site) {
  return runProgram(
    ['$ LIMITS ,64K', ...cards],
    function* (io, { processor }) {
      const start = processor.machine.clock.now;
      // No two requests read into one place at once, or their order would matter.
      const rooms = Array.from({ length: queued + 1 }, () => io.dcw(40));
      const order = [];
      let issued = 0;
      function* issue(room) {
        if (issued === places.length) return;
        const index = issued++;
        const call = io.slave.courtesyCall(function* () {
          order.push(index);
          yield* issue(room);
        });
        yield* io.start(places[index].file, io.seek(places[index].block, RDIC, room), { call });
      }
      for (const room of rooms) yield* issue(room);
      yield* io.mme(G.GEROAD);
      return { order, micros: processor.machine.clock.now - start };
    },
    { site },
  );
}

const randomBlocks = (count, blocks) => fc.sample(fc.noBias(fc.nat(blocks - 1)), { seed: 1, numRuns: count });

test('two discs with overlapped seeks beat one at a time', async ({ annotate }) => {
  const places = randomBlocks(400, 900 * 96).map((block, at) => ({ file: at % 2 ? 'AA' : 'BB', block }));
  const [overlapped, single] = [24, 0].map((bypassCount) => {
    const { result } = readBlocks(
      ['$ DISC AA,DS1,900R', '$ DISC BB,DS2,900R'],
      places,
      3,
      siteWith({ disc: { bypassCount } }),
    );
    return result.micros / places.length / 1000;
  });
  await annotate(`${overlapped.toFixed(0)} ms a request overlapped, and ${single.toFixed(0)} ms one at a time`);
  // Two arms can halve the time at best.
  expect(overlapped / single).toBeGreaterThan(0.5);
  expect(overlapped / single).toBeLessThan(0.75);
});

test.for([16, 24])(
  'with 12 drum requests queued and a bypass count of %i, the wait is under half, and none starves',
  async (bypassCount, { annotate }) => {
    const places = randomBlocks(3000, 32 * 60).map((block) => ({ file: 'DR', block }));
    const run = (count) => readBlocks(['$ DRUM DR,,32R'], places, 12, siteWith({ drum: { bypassCount: count } }));
    // A block takes 1,042 microseconds, and each request spends one on its transfer.
    const waitOf = ({ result }) => result.micros / places.length / 1042 - 1;
    const [byAngle, inOrder] = [run(bypassCount), run(0)];
    await annotate(`${waitOf(byAngle).toFixed(1)} blocks by angle, and ${waitOf(inOrder).toFixed(1)} in order`);

    // In order, the wait is the set-up of 4 blocks and then anything from 0 to 31.
    expect(Math.abs(waitOf(inOrder) - 19.5)).toBeLessThan(0.6);
    expect(inOrder.result.order).toEqual(G.numbers(places.length, 0));
    expect(waitOf(byAngle) / waitOf(inOrder)).toBeLessThan(0.5);
    const { order } = byAngle.result;
    const overtakers = order.map(
      (index, at) => order.slice(Math.max(at - 100, 0), at).filter((it) => it > index).length,
    );
    expect(Math.max(...overtakers)).toBeLessThanOrEqual(bypassCount);
  },
);

test('DRSL takes the nearest block at least 4 ahead, from the first 12 entries', () => {
  // The file starts at block 0 of a band. While block 0 is read the others queue up, and it leaves the drum at 1.
  const blocks = [0, 4, 20, 11, 30, 30, 30, 30, 30, 30, 30, 30, 6, 5];
  const { result } = readBlocks(
    ['$ DRUM DR,,1R'],
    blocks.map((block) => ({ file: 'DR', block })),
    13,
    undefined,
  );
  expect(result.order.slice(0, 6).map((index) => blocks[index])).toEqual([0, 6, 11, 20, 30, 4]);
});

test('DRSL does not let a request pass one that it depends on', () => {
  const { result } = runProgram(['$ DRUM DR,,1R'], function* (io) {
    yield* io.perform('DR', io.seek(0, WDIC, io.dcw(Array(32 * 64).fill(1))));
    const [sameBlock, relay, relayed] = [io.dcw(1), io.dcw(1), io.dcw(1)];
    yield* io.start('DR', io.seek(0, RDIC, io.dcw(1)));
    // In each pair, the second request comes round first.
    yield* io.start('DR', io.seek(3, WDIC, io.dcw(Array(4 * 64).fill(2))));
    yield* io.start('DR', io.seek(6, RDIC, sameBlock));
    yield* io.start('DR', io.seek(2, RDIC, relay));
    yield* io.perform('DR', io.seek(15, WDIC, relay));
    yield* io.perform('DR', io.seek(15, RDIC, relayed));
    return [sameBlock, relayed].flatMap(io.dataOf);
  });
  expect(result).toEqual([2, 1]);
});

test('of two reads into one place, the later is the one that stays', () => {
  const { result } = runProgram(['$ DRUM DR,,1R'], function* (io) {
    yield* io.perform('DR', io.seek(0, WDIC, io.dcw(G.numbers(32 * 64, 0))));
    const room = io.dcw(1);
    yield* io.start('DR', io.seek(0, RDIC, io.dcw(1)));
    yield* io.start('DR', io.seek(20, RDIC, room));
    // It comes round first.
    yield* io.perform('DR', io.seek(10, RDIC, room));
    return io.dataOf(room);
  });
  expect(result).toEqual([10 * 64]);
});
