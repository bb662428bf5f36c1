import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LocalBus, SimulatedClock } from '@gecos/bus';
import { FaultyFolder } from '@gecos/faults';
import { diskFolder } from '@gecos/media/node';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { ProcessInterceptor } from './process-interceptor.ts';

const [ask, reply] = [{ subject: 'ask' }, { subject: 'reply' }];

/**
 * A process that answers each query with two writes and a reply, and attempts a third write while its stack unwinds.
 */
function writerProcess(dir = temporaryFolder()) {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const heard = [];
  const interceptor = new ProcessInterceptor({ bus, clock }, () => folder.releaseAll());
  const folder = new FaultyFolder(diskFolder(dir), interceptor);
  folder.place('file').lock();
  const file = folder.place('file').open('write');
  file.truncate(0);
  interceptor.context.bus.subscribe(ask, () => {
    try {
      file.write(Buffer.from('ab'), 0);
      file.write(Buffer.from('cd'), 2);
      interceptor.context.bus.publish(reply, '!');
    } finally {
      if (interceptor.isDead) file.write(Buffer.from('late'), 0);
    }
  });
  bus.subscribe(reply, (it) => heard.push(it));
  const question = () => {
    bus.publish(ask, '?');
    clock.advance(0);
  };
  return { interceptor, clock, question, traces: () => readFileSync(join(dir, 'file'), 'utf8') + heard.join('') };
}

test('a kill comes between any two writes or inside one, frees the lock, and is the end of all work', () => {
  const dir = temporaryFolder();
  const ends = new Set();
  for (let seed = 0; seed < 200; seed++) {
    const { interceptor, question, traces } = writerProcess(dir);
    interceptor.scheduleKill(seed);
    question();
    interceptor.die();
    question();
    ends.add(traces());
  }
  expect([...ends].sort()).toEqual(['', 'a', 'ab', 'abc', 'abcd', 'abcd!']);
});

test('a paused process takes its messages and timers afterwards, but for one that it then cancels', () => {
  const { interceptor, clock, question, traces } = writerProcess();
  const fired = [];
  interceptor.context.clock.after(1, () => {
    fired.push('first');
    cancel();
  });
  const cancel = interceptor.context.clock.after(2, () => fired.push('second'));
  interceptor.pause();
  question();
  clock.advance(10);
  expect([traces(), fired]).toEqual(['', []]);
  interceptor.resume();
  clock.advance(0);
  expect([traces(), fired]).toEqual(['abcd!', ['first']]);
  interceptor.die();
});
