// Embedded seeds in other processes, so that a campaign uses every core. A worker is this command again, and runs one
// seed at a time in a folder that the campaign owns.

import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { InstallationError, messageOf, type ServiceTable } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { drawScenario } from '../scenario/scenario.ts';
import { type Tally, tallyOf } from './tally.ts';
import { runTrial } from './trial.ts';

interface Errand {
  seed: number;
  folder: string;
}

type Answer = { tally: Tally } | { error: string };

/** The worker's side. It lasts as long as the campaign's process, which alone decides when to stop. */
export function serveAsWorker(services: ServiceTable): Promise<void> {
  const interrupt = new AbortController().signal;
  process.on('message', async ({ seed, folder }: Errand) => {
    const answer: Answer = await runTrial(drawScenario(seed, 'simulated'), { services, folder, interrupt }).then(
      (trial) => ({ tally: tallyOf(trial) }),
      (error) => ({ error: messageOf(error) }),
    );
    process.send?.(answer, () => {});
  });
  return new Promise((resolve) => (process.connected ? process.once('disconnect', resolve) : resolve()));
}

class Worker {
  /** Its reason is the cause, in words. */
  private readonly ended: AbortSignal;
  private readonly child: ChildProcess;

  constructor() {
    // In a group of its own it is spared the terminal's signals, which are meant for the campaign.
    const child = fork(process.argv[1], ['chaos', '--as-worker'], {
      detached: true,
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const end = new AbortController();
    child.on('error', (error) => end.abort(systemCause(error)));
    child.on('exit', (code, signal) => end.abort(signal ?? `exit code ${code}`));
    this.child = child;
    this.ended = end.signal;
  }

  async run(submission: Errand): Promise<Tally> {
    const { child, ended } = this;
    // A send fails only to a worker that has ended.
    if (child.connected) child.send(submission, () => {});
    const [answer]: Answer[] = await once(child, 'message', { signal: ended }).catch(() => {
      const { seed } = submission;
      return [
        { error: `the worker for seed ${seed} ended (${ended.reason}); try it alone: gecos chaos --seed ${seed}` },
      ];
    });
    if ('error' in answer) throw new InstallationError(answer.error);
    return answer.tally;
  }

  async stop(): Promise<void> {
    if (this.ended.aborted) return;
    const end = once(this.ended, 'abort');
    this.child.kill('SIGKILL');
    await end;
  }
}

export class Workers {
  private readonly all: Worker[];
  private readonly idle: Worker[];
  private readonly waiting: ((worker: Worker) => void)[] = [];

  constructor(count: number) {
    this.all = Array.from({ length: count }, () => new Worker());
    this.idle = [...this.all];
  }

  /** Seeds begin in the order in which they are asked for. */
  async run(submission: Errand): Promise<Tally> {
    const worker = this.idle.pop() ?? (await new Promise<Worker>((resolve) => this.waiting.push(resolve)));
    try {
      return await worker.run(submission);
    } finally {
      const next = this.waiting.shift();
      if (next) next(worker);
      else this.idle.push(worker);
    }
  }

  /** Once it has settled, no worker writes in any folder. */
  stop(): Promise<unknown> {
    return Promise.all(this.all.map((worker) => worker.stop()));
  }
}
