// Coroutines that need no event loop. A task is a generator that yields what it waits for, and it goes on in the same
// call that ends the wait. Promises would put each step off until the stack is empty, which is after machine time has
// moved on.

/** Something to wait for. It calls `resume` once, at once or later. */
export type Wait = (resume: () => void) => void;

export type Task<Result = void> = Generator<Wait, Result, unknown>;

/** Runs a task to its end, and then calls `done`. */
export function spawn<Result>(task: Task<Result>, done?: (result: Result) => void): void {
  let stepping = false;
  let resumed = false;
  const resume = (): void => {
    resumed = true;
    // A wait that ends at once comes back through the loop, so that a run of them takes no stack.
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

/** Starts something that ends with a callback, and waits for its value. */
export function* callback<Value = void>(start: (done: (value: Value) => void) => void): Task<Value> {
  let result: Value | undefined;
  yield (resume) =>
    start((value) => {
      result = value;
      resume();
    });
  return result as Value;
}

/** A place where tasks wait for a change. They wake in the order in which they came. */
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

/** Lets one task at a time through, first come first served. */
export class Turnstile {
  private readonly waiting: (() => void)[] = [];
  private taken = false;
  private admitting = false;

  *pass<Result>(task: Task<Result>): Task<Result> {
    if (this.taken || this.waiting.length > 0) yield (resume) => this.waiting.push(resume);
    this.taken = true;
    try {
      return yield* task;
    } finally {
      this.taken = false;
      this.admit();
    }
  }

  /** A task that passes at once comes back through the loop, so that a queue of them takes no stack. */
  private admit(): void {
    if (this.admitting) return;
    this.admitting = true;
    while (!this.taken && this.waiting.length > 0) this.waiting.shift()?.();
    this.admitting = false;
  }
}
