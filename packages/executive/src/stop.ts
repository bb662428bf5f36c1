// The two ways in which the executive stops: a pause, from which unfinished work goes on, and the end of a boot.

import { ToDatanet } from '@gecos/ge600';
import { controlCalls, type DeviceSct } from '@gecos/ios';
import { Signal, spawn, type Task } from '@gecos/task';
import type { Executive } from './executive.ts';
import { SYNC } from './machine/platform.ts';

/** Stops so that unfinished work can go on later: no program runs, calls are ended, and the accounts are written. */
export function* pauseExecutive(executive: Executive): Task {
  const { ios, dispatcher, programs, console } = executive;
  executive.isStopping = true;
  dispatcher.pause();
  for (const datanet of ios.network?.datanets ?? []) {
    if (datanet.lines.size > 0) controlCalls(ios, datanet, ToDatanet.terminateAllCalls);
  }
  yield* programs.closeSessions();
  if (ios.accounting) yield* ios.accounting.flush();
  yield* console.finish();
  yield* syncUnits(executive, [...ios.units.values()]);
}

/** Goes on after a pause, or with another attendance. */
export function resumeExecutive(executive: Executive): void {
  const { dispatcher, outages, operator, scheduler } = executive;
  executive.isStopping = false;
  dispatcher.resume();
  outages.noteAttendance();
  for (const process of dispatcher.all()) operator.noteWaiting(process);
  scheduler.requestPass();
}

/** Stops for good. Jobs that are still in the system stay unfinished. Returns the reason if something was lost. */
export function* stopExecutive(executive: Executive): Task<string | undefined> {
  const { ios, platform, scheduler, dispatcher, console, operator, outages, jobs, programs } = executive;
  executive.isStopping = true;
  dispatcher.halt();
  programs.stopInput();
  operator.setAutomatic(true);
  yield* outages.stop();
  if (jobs.active.length === 0) yield* scheduler.passed.until(() => scheduler.pendingReleases === 0);
  yield* programs.closeSessions();
  yield* console.drain();
  // The accounts are written first, since a printer that does not answer may block until the stop times out. They are
  // closed last, so that the errors of that printing are recorded.
  if (ios.accounting) yield* ios.accounting.flush();
  const unprinted = yield* programs.printHeldOutput();
  yield* console.drain();
  if (ios.accounting) yield* ios.accounting.close();
  if (ios.accounting && platform.keepsWork) yield* syncUnits(executive, [ios.accounting.sct.unit]);
  yield* console.finish();
  console.reportUntyped();
  const unwritten = ios.accounting?.unwritten ?? 0;
  const { accountingCause } = executive.remarks;
  const why = accountingCause ? ` (last error: ${accountingCause})` : '';
  const losses = [unwritten > 0 && `${unwritten} accounting records could not be written to any reel${why}`, unprinted];
  return losses.filter(Boolean).join('; ') || undefined;
}

/** Syncs those of the units that are in service, all at once. */
function* syncUnits({ platform, peripherals }: Executive, all: readonly DeviceSct['unit'][]): Task {
  const units = all.filter(({ sct }) => peripherals.isInService(sct));
  const synced = new Signal();
  let left = units.length;
  for (const { name } of units) {
    spawn(platform.act(name, SYNC), () => {
      left--;
      synced.notify();
    });
  }
  yield* synced.until(() => left === 0);
}
