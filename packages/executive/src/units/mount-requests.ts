// Requests to the operator to mount a reel. The automatic operator mounts it at once, and a person types MOUNT.

import { type DeviceSct, MessageCode } from '@gecos/ios';
import { callback, spawn, type Task } from '@gecos/task';
import type { OperatorConsole } from '../gepop/console.ts';
import type { Operator } from '../gepop/operator.ts';
import type { Requester } from './outages.ts';
import type { ReelSpec, TapeHandlers } from './tape-handlers.ts';

export interface MountRequest {
  sct: DeviceSct;
  wanted: ReelSpec;
  job: Requester | undefined;
  done(error: string | undefined): void;
}

interface MountRequestsDependencies {
  console: OperatorConsole;
  operator: Operator;
  handlers: TapeHandlers;
}

export class MountRequests {
  /** The requests that wait for a person. */
  readonly pending: MountRequest[] = [];
  private readonly deps: MountRequestsDependencies;

  constructor(deps: MountRequestsDependencies) {
    this.deps = deps;
  }

  /** Asks the operator for a reel, and waits until it is mounted. Returns the reason if it cannot be. */
  *request(sct: DeviceSct, wanted: ReelSpec, job?: Requester): Task<string | undefined> {
    const { handlers, console } = this.deps;
    if (handlers.holds(sct, wanted)) return undefined;
    console.tell(MessageCode.mount, `*MNT ${sct.unit.name} ${wanted.reel}${job ? ` FOR ${job.snumb}` : ''}`);
    if (this.deps.operator.isAutomatic) return yield* handlers.mount(sct, wanted, job);
    return yield* callback<string | undefined>((done) => this.pending.push({ sct, wanted, job, done }));
  }

  withdraw(job: Requester): void {
    for (const request of this.pending.filter((it) => it.job === job)) {
      this.pending.splice(this.pending.indexOf(request), 1);
      request.done('the job was ended');
    }
  }

  /** Mounts every pending reel. Called when the automatic operator takes over from a person. */
  mountAll(): void {
    for (const { sct, wanted, job, done } of this.pending.splice(0))
      spawn(this.deps.handlers.mount(sct, wanted, job), done);
  }
}
