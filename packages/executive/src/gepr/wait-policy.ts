// Decides which failed requests GEPR never gives up, but holds until their unit is back or the host's disk has room.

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

  /**
   * Returns true if the request should wait for its silent unit. A job's I/O waits. The console, the accounting file
   * and the operator's TEST do not, so that other jobs can continue.
   */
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

  /**
   * Returns true for a request on the system's reader or printer that only a person may abort. Without those two units
   * no job could be read or printed.
   */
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
