// The requests that GEPR does not give up: they wait for their unit, or for room on the host's disk.

import type { Ios } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { isBeingAborted, type Operator } from '../gepop/operator.ts';
import type { JobTable } from '../jobs/job-table.ts';
import type { Platform } from '../machine/platform.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { UnitOutages } from '../units/outages.ts';
import type { FailedRequest, RecoveryAction } from './failed-request.ts';

interface WaitPolicyDependencies {
  ios: Ios;
  platform: Platform;
  peripherals: Peripherals;
  operator: Operator;
  outages: UnitOutages;
  jobs: JobTable;
}

export class WaitPolicy {
  private readonly deps: WaitPolicyDependencies;

  constructor(deps: WaitPolicyDependencies) {
    this.deps = deps;
  }

  /** Jobs wait for a silent unit. The console, the accounts and a test do not, so that the other jobs can go on. */
  waitsForAnswer({ entry, unit }: FailedRequest): boolean {
    const { outages, peripherals, ios, jobs } = this.deps;
    if (!outages.awaitsAnswer(unit) || isBeingAborted(entry)) return false;
    if (entry.sct === peripherals.collector) return outages.waitsForAccounts;
    const { program, placement, override } = (entry.servesGepr && entry.sct.stoppedBy) || entry;
    if (program === ios.gepop) return placement !== undefined || jobs.holderOf(entry.sct) !== undefined;
    return !(program.essential && override === 'all');
  }

  waitsForRoom({ entry, lacksRoom }: FailedRequest): boolean {
    return lacksRoom && this.deps.outages.waitsForever && !isBeingAborted(entry);
  }

  /** No job could come in or go out without the system's reader and printer. Only a person can give their work up. */
  isOnSystemUnit({ entry, wasPersonAsked }: FailedRequest): boolean {
    const { outages, peripherals } = this.deps;
    return outages.waitsForever && !wasPersonAsked && [peripherals.reader, peripherals.printer].includes(entry.sct);
  }

  *waitAndRetry(failed: FailedRequest): Task<RecoveryAction> {
    const { tries, unit, cause, lacksRoom } = failed;
    if (lacksRoom && tries.waits === 0) failed.tell('NO ROOM');
    failed.tellWait(cause ?? failed.statusText);
    yield* this.deps.outages.pause(tries.waits - 1);
    if (!lacksRoom && this.deps.operator.isAutomatic) yield* this.deps.platform.act(unit, { do: 'ready' });
    return 'reissue';
  }
}
