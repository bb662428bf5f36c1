import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EventQueue } from './event-queue.ts';

const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ add: fc.nat(12) }) },
  { weight: 1, arbitrary: fc.record({ remove: fc.nat() }) },
  { weight: 1, arbitrary: fc.constant({}) },
);

test('under any adds, removals and takes, events come out as from a list kept in stable order', () => {
  fc.assert(
    fc.property(fc.array(step, { size: 'large' }), (steps) => {
      const queue = new EventQueue();
      const everAdded = [];
      let list = [];
      for (const { add, remove } of steps) {
        if (add !== undefined) {
          everAdded.push(queue.add(add, () => {}));
          list = [...list, everAdded.at(-1)].sort((a, b) => a.time - b.time);
        } else if (remove !== undefined && everAdded.length > 0) {
          // It may be gone already.
          const event = everAdded[remove % everAdded.length];
          queue.remove(event);
          list = list.filter((it) => it !== event);
        } else if (list.length > 0) expect(queue.takeNext()).toBe(list.shift());
        expect(queue.nextTime).toBe(list[0]?.time ?? Number.POSITIVE_INFINITY);
      }
      for (const event of list) expect(queue.takeNext()).toBe(event);
    }),
  );
});
