// Describes a user's device as a child process of the launcher, which supervises it as it does our own services.

import { type Cancel, realClock } from '@gecos/bus';
import type { NatsBus } from '@gecos/bus/nats';
import { Partition } from '@gecos/faults';
import { reportStart, type Setup, type UserService } from '@gecos/installation';
import { unitsOf } from '@gecos/site';
import { CommandDevice } from './command-device.ts';
import { howEnded } from './command-process.ts';
import { CommitKill } from './commit-kill.ts';
import type { ChildProgram } from './supervised.ts';

const READY_MS = 30_000;

/** The questions that are put to a whole service, and not to one of its units. */
const SERVICE_SUBJECTS: Partial<Record<UserService['type'], string[]>> = {
  'magnetic-tape': ['reels.*'],
  'datanet-30': ['calls.*'],
};

export interface DeviceProgram extends ChildProgram {
  commitKill: CommitKill | undefined;
  close(): Promise<void>;
}

export async function deviceProgram(
  { type, command, killsAtCommit }: UserService,
  setup: Setup,
  bus: NatsBus,
): Promise<DeviceProgram> {
  const units = unitsOf(setup.site, type).map(({ name }) => name);
  const device = await CommandDevice.open({
    command,
    site: setup.site.name,
    units,
    subjects: SERVICE_SUBJECTS[type],
    bus,
  });
  const partition = new Partition({ bus, clock: realClock }, type);
  const commitKill = killsAtCommit && new CommitKill(killsAtCommit);
  device.passes = (direction, subject, payload) =>
    !partition.cuts(direction) && (commitKill?.passes(direction, subject, payload) ?? true);
  let cancelReport: Cancel | undefined;
  return {
    name: type,
    commitKill,
    alwaysRestart: setup.attended,
    spawn(events) {
      commitKill?.beforeStart();
      let misuse: string | undefined;
      const onMisuse = (cause: string): void => {
        misuse = `it ${cause}`;
      };
      const timer = setTimeout(() => {
        onMisuse(`did not subscribe to ${device.unheard[0]} within ${READY_MS / 1000} seconds`);
        void run.kill();
      }, READY_MS);
      const onReady = (): void => {
        clearTimeout(timer);
        cancelReport?.();
        cancelReport = reportStart({ bus, clock: realClock }, type);
        events.onReady();
      };
      const run = device.start(killsAtCommit?.folder ?? setup.out, { onReady, onMisuse, onLine: events.onLine });
      void run.ended.then(() => clearTimeout(timer));
      return {
        child: run.child,
        // A service has no reason to end by itself, so exit code 0 is a crash too.
        crashOf: (signal, code) => {
          if (!misuse && (signal === 'SIGKILL' || signal === 'SIGTERM')) return undefined;
          const written = run.lastLines.length > 0 ? `; it wrote: ${run.lastLines.join(' | ')}` : '';
          return `${misuse ?? `it ${howEnded(code, signal)}`}${written}`;
        },
      };
    },
    async close() {
      cancelReport?.();
      partition.stop();
      commitKill?.stop();
      await device.close();
    },
  };
}
