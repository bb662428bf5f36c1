import { expect, test } from 'vitest';
import { callback, Mutex, Signal, spawn } from './index.ts';

test('a task goes on inside the call that ends its wait, and `done` gets its result', () => {
  let finish: (value: number) => void;
  let result: unknown;
  function* task() {
    return 1 + (yield* callback((done) => (finish = done)));
  }
  spawn(task(), (value) => (result = value));
  expect(result).toBeUndefined();
  finish(41);
  expect(result).toBe(42);
});

test('a long run of waits that end at once takes no stack', () => {
  let sum = 0;
  function* task() {
    for (let i = 0; i < 200_000; i++) sum += yield* callback((done) => done(1));
  }
  spawn(task());
  expect(sum).toBe(200_000);
});

test('what a task throws reaches whoever resumed it', () => {
  const signal = new Signal();
  function* task() {
    yield signal.next;
    throw new Error('broken');
  }
  spawn(task());
  expect(() => signal.notify()).toThrow('broken');
});

test('a signal wakes its waiters in order, and one that waits again waits for the next', () => {
  const signal = new Signal();
  const woken = [];
  function* waiter(name) {
    for (;;) {
      yield signal.next;
      woken.push(name);
    }
  }
  signal.notify();
  spawn(waiter('a'));
  spawn(waiter('b'));
  signal.notify();
  expect(woken).toEqual(['a', 'b']);
});

test('`until` does not wait for what already holds, and looks again at each notice', () => {
  const signal = new Signal();
  const served = [];
  let free = 1;
  function* customer(name) {
    yield* signal.until(() => free > 0);
    free--;
    served.push(name);
  }
  for (const name of 'abc') spawn(customer(name));
  expect(served).toEqual(['a']);
  free++;
  signal.notify();
  expect(served).toEqual(['a', 'b']);
});

test('a mutex lets one through at a time, in order, and is free afterwards', () => {
  const mutex = new Mutex();
  const leave = new Signal();
  const events = [];
  function* visit(name) {
    events.push(`${name} in`);
    yield leave.next;
    events.push(`${name} out`);
    return name;
  }
  const results = [];
  const come = (name) => spawn(mutex.runExclusive(visit(name)), (result) => results.push(result));
  come('a');
  come('b');
  leave.notify();
  come('c');
  leave.notify();
  leave.notify();
  come('d');
  expect(events).toEqual(['a in', 'a out', 'b in', 'b out', 'c in', 'c out', 'd in']);
  expect(results).toEqual(['a', 'b', 'c']);
});

test('a long queue of tasks that pass without waiting takes no stack', () => {
  const mutex = new Mutex();
  const leave = new Signal();
  let passed = 0;
  spawn(mutex.runExclusive(callback(leave.next)));
  for (let i = 0; i < 20_000; i++) spawn(mutex.runExclusive(callback((done) => done())), () => passed++);
  leave.notify();
  expect(passed).toBe(20_000);
});

test('a task that throws inside a mutex does not keep it shut', () => {
  const mutex = new Mutex();
  function* failing() {
    yield (resume) => resume();
    throw new Error('no room');
  }
  function* careful() {
    try {
      yield* mutex.runExclusive(failing());
    } catch {
      return yield* mutex.runExclusive(callback((done) => done('passed')));
    }
  }
  let result: unknown;
  spawn(careful(), (value) => (result = value));
  expect(result).toBe('passed');
});
