// Coroutines that need no event loop. A task is a generator that yields what it waits for, and it resumes
// synchronously, inside the call that ends the wait. Promises would defer each step until the stack is empty, and by
// then machine time has moved on.

/** Something to wait for. It calls `resume` exactly once, either synchronously or later. */
export type Wait = (resume: () => void) => void;

export type Task<Result = void> = Generator<Wait, Result, unknown>;

/** Runs a task to its end, and then calls `done`. */
export function spawn<Result>(task: Task<Result>, done?: (result: Result) => void): void {
  let stepping = false;
  let resumed = false;
  const resume = (): void => {
    resumed = true;
    // A wait that ends synchronously is continued by the loop below, so a long run of them cannot overflow the stack.
    if (stepping) return;
    stepping = true;
    while (resumed) {
      resumed = false;
      const step = task.next();
      if (step.done) done?.(step.value);
      else step.value(resume);
    }
    stepping = false;
  };
  resume();
}

/** Starts an operation that reports through a callback, waits for it, and returns its value. */
export function* callback<Value = void>(start: (done: (value: Value) => void) => void): Task<Value> {
  let result: Value | undefined;
  yield (resume) =>
    start((value) => {
      result = value;
      resume();
    });
  return result as Value;
}

/** A condition variable. `notify` wakes the waiting tasks in the order in which they began to wait. */
export class Signal {
  private waiting: (() => void)[] = [];

  readonly next: Wait = (resume) => {
    this.waiting.push(resume);
  };

  *until(condition: () => boolean): Task {
    while (!condition()) yield this.next;
  }

  notify(): void {
    if (this.waiting.length === 0) return;
    const woken = this.waiting;
    this.waiting = [];
    for (const resume of woken) resume();
  }
}

/** Runs one task at a time, first come, first served. */
export class Mutex {
  private readonly waiting: (() => void)[] = [];
  private taken = false;
  private admitting = false;

  *runExclusive<Result>(task: Task<Result>): Task<Result> {
    if (this.taken || this.waiting.length > 0) yield (resume) => this.waiting.push(resume);
    this.taken = true;
    try {
      return yield* task;
    } finally {
      this.taken = false;
      this.admit();
    }
  }

  /**
   * Resumes waiters in a loop, not by recursion, so a long queue of tasks that finish at once cannot overflow the
   * stack.
   */
  private admit(): void {
    if (this.admitting) return;
    this.admitting = true;
    while (!this.taken && this.waiting.length > 0) this.waiting.shift()?.();
    this.admitting = false;
  }
}
