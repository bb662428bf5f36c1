// Stops a cluster's processes if the launcher is killed with SIGKILL, which would otherwise leave nats-server running
// for ever. A small shell script reads a pipe from the launcher. The pipe closes however the launcher ends, and the
// script then stops the process groups on the last line that it read, and what a user's command has left.

import { spawn } from 'node:child_process';
import { RUN_MARK } from './command-process.ts';

const SCRIPT = `
pids=
while read -r line; do pids=$line; done
[ "$pids" != dismissed ] || exit 0
[ ! -e "$1" ] || rm -rf -- "$@"
kill -s TERM -- $pids
kill -s CONT -- $pids
tenths=0
for pid in $pids; do
  while kill -s 0 -- "$pid"; do
    [ "$tenths" -lt 30 ] || { kill -s KILL -- "$pid"; break; }
    tenths=$((tenths + 1))
    sleep 0.1
  done
done
kill -s KILL $(grep -lsF ${RUN_MARK} /proc/[0-9]*/environ | cut -d/ -f3)`;

export interface Reaper {
  /** Replaces the list of processes to stop. Each leads a group, which is stopped with it. */
  watch(pids: readonly number[]): void;
  dismiss(): Promise<void>;
}

/** The reaper also removes `files`, but only if the first of them still exists. */
export function startReaper(files: readonly string[]): Reaper {
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'gecos-reaper', ...files], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const gone = new Promise<void>((resolve) => shell.on('close', () => resolve()));
  // Errors are ignored, because a run can continue without its reaper.
  for (const emitter of [shell, shell.stdin]) emitter.on('error', () => {});
  return {
    watch: (pids) => void shell.stdin.write(`${pids.map((pid) => -pid).join(' ')}\n`),
    dismiss() {
      shell.stdin.end('dismissed\n');
      return gone;
    },
  };
}
