// Settings of V8 for the command's own processes. The library leaves its caller's process alone.
//
// A connect passes through some 400 small functions, and Node 20 runs each of them four times as slowly until its one
// optimizing compiler has come to it. With V8's own settings that takes more processor time than most runs do.

import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';

/** Optimize sooner, and inline less: the same code is then compiled fewer times over. */
const FLAGS = [
  '--interrupt-budget=20000',
  '--max-inlined-bytecode-size=100',
  '--max-inlined-bytecode-size-cumulative=200',
  '--no-turbo-loop-peeling',
];

/** Later versions have a quick compiler of their own between the two, and other flags. */
const V8_OF_NODE_20 = '11.3.';

/** After a change of flags, Node's own modules are compiled from source. By this time a command has loaded them. */
const START_MS = 100;

const NICER_BY = 10;
const NICEST = 19;

export function tuneEngine(): void {
  putHelpersBehind();
  if (!process.versions.v8.startsWith(V8_OF_NODE_20)) return;
  setTimeout(() => process.getBuiltinModule('node:v8').setFlagsFromString(FLAGS.join(' ')), START_MS).unref();
}

/**
 * V8 compiles on four threads, which on a small machine leave a fifth of it to the one that answers callers. Only Linux
 * gives a thread a priority of its own.
 */
function putHelpersBehind(): void {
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
