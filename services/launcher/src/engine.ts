// Settings of V8 for the command's own processes. The library leaves its caller's process alone.
//
// A connect passes through some 400 small functions, and Node 20 runs each of them four times as slowly until its one
// optimizing compiler has come to it. With V8's own settings that takes more processor time than most runs do.

import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';

/**
 * With less inlining, the same code is compiled fewer times over. A compilation may be under way when a flag is set, so
 * each must be one that it reads only once: `--max-inlined-bytecode-size` is read twice, and a change aborts the process.
 */
const FLAGS = {
  /** A function is optimized after a tenth of the usual work. */
  'one path': '--max-inlined-bytecode-size-cumulative=300 --no-turbo-loop-peeling --interrupt-budget=6000',
  'every path': '--max-inlined-bytecode-size-cumulative=100 --no-turbo-loop-peeling',
};

/** Later versions have other flags, and from Node 24 a quick compiler of their own between the two. */
const V8_OF_NODE_20 = '11.3.';

/** After a change of flags, Node's own modules are compiled from source. By this time an embedded run has them. */
const START_MS = 100;

const NICER_BY = 10;
const NICEST = 19;

/**
 * For a process that holds a whole installation; `work` is what it will go over again and again. A service has too
 * little of the path to gain, and its start would be slower.
 */
export function tuneEngine(work: keyof typeof FLAGS): void {
  if (!process.versions.v8.startsWith(V8_OF_NODE_20)) return;
  setTimeout(() => process.getBuiltinModule('node:v8').setFlagsFromString(FLAGS[work]), START_MS).unref();
}

/**
 * V8 compiles on four threads, which on a small machine leave a fifth of it to the one that answers callers. Only Linux
 * gives a thread a priority of its own.
 */
export function putHelpersBehind(): void {
  if (process.platform !== 'linux') return;
  try {
    const priority = Math.min(getPriority() + NICER_BY, NICEST);
    for (const thread of readdirSync('/proc/self/task')) {
      if (Number(thread) !== process.pid) setPriority(Number(thread), priority);
    }
  } catch {
    // Without /proc, or in a sandbox that forbids this, the process is only slower to warm up.
  }
}
