// A launcher that is killed outright cannot stop its children, and nats-server would run on for ever. So a small shell
// holds the other end of a pipe from the launcher. The pipe closes however the launcher ends, and the shell then stops
// the processes of the last line that it was sent.

import { spawn } from 'node:child_process';

const SCRIPT = `
pids=
while read -r line; do pids=$line; done
[ "$pids" != dismissed ] || exit 0
[ ! -e "$1" ] || rm -rf -- "$@"
kill -s TERM $pids
kill -s CONT $pids
tenths=0
for pid in $pids; do
  while kill -s 0 "$pid"; do
    [ "$tenths" -lt 30 ] || { kill -s KILL "$pid"; break; }
    tenths=$((tenths + 1))
    sleep 0.1
  done
done`;

export interface Reaper {
  /** Replaces the list of processes to stop. */
  watch(pids: readonly number[]): void;
  dismiss(): Promise<void>;
}

/** `litter` is what to remove along with the processes, if the first of it is still there. */
export function startReaper(litter: readonly string[]): Reaper {
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'gecos-reaper', ...litter], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const gone = new Promise<void>((resolve) => shell.on('close', () => resolve()));
  // A run goes on without its reaper.
  for (const emitter of [shell, shell.stdin]) emitter.on('error', () => {});
  return {
    watch: (pids) => void shell.stdin.write(`${pids.join(' ')}\n`),
    dismiss() {
      shell.stdin.end('dismissed\n');
      return gone;
    },
  };
}
