// IOTRM, the interrupt handler. It finds the channel and the entry, passes the status to EP1 of the channel module, and
// carries out the action that EP1 returns.

import { IocStatus, statusWord1 } from '@gecos/ge600';
import { isError, reachesThreshold } from '../channels/common.ts';
import type { Termination, TrueChannel } from '../tables/channel.ts';
import type { IoEntry, PhysicalUnit } from '../tables/io-tables.ts';
import { recordError } from './error-record.ts';
import { unlink } from './link.ts';
import { connectGespeced, connectNextRecord, connectReread, startIo } from './start-io.ts';
import { returnStatus } from './status-return.ts';
import { type IosInterrupt, logicalChannelOf, type MainIos } from './supervisor.ts';

/** IOTRM: handles one interrupt, and starts the next I/O if that leaves the channel free. */
export function handleInterrupt(ios: MainIos, interrupt: IosInterrupt): void {
  ios.gates.interrupts.shut();
  if (interrupt.kind === 'special') {
    handleSpecial(ios, ios.units.get(interrupt.unit) as PhysicalUnit, interrupt.number);
  } else {
    const path = ios.channels.get(interrupt.channel);
    if (!path?.entry) throw new Error(`IOTRM: channel ${interrupt.channel} has nothing in transmission`);
    ios.host.trace?.('IOTRM', interrupt.kind, path.entry);
    if ('status1' in interrupt) handleEnding(ios, path, path.entry, interrupt);
    else handleNoAnswer(ios, path, path.entry, interrupt.kind);
  }
  ios.gates.interrupts.open();
}

function handleSpecial(ios: MainIos, unit: PhysicalUnit, number: number): void {
  unit.specials = Math.max(unit.specials, number);
  const channel = logicalChannelOf(ios, unit.sct);
  const action = channel.module.special(channel);
  ios.host.trace?.('IOTRM', 'special', undefined);
  ios.host.trace?.(channel.module.routines.interrupt, action, undefined);
  if (action === 'no-action') return;
  ios.gates.queues.shut();
  if (action === 'gespec') connectGespeced(ios, channel);
  else startIo(ios, channel);
}

function handleEnding(ios: MainIos, path: TrueChannel, entry: IoEntry, ending: Termination): void {
  const { module } = path.logical;
  const { unit } = entry.sct;
  module.iocMicros += ending.micros;
  unit.busyMicros += ending.micros;
  unit.specialsAtStatus = ending.specials;
  if (entry.pat && !entry.pat.gespeced) entry.pat.specialsSeen = Math.max(entry.pat.specialsSeen, ending.specials);
  entry.status1 = ending.status1;
  entry.status2 = ending.status2;
  entry.unanswered = false;

  const action = module.interrupt(path.logical, entry, ending);
  ios.host.trace?.(module.routines.interrupt, action, entry);
  switch (action) {
    case 'status':
    case 'simulated-status':
      returnStatus(ios, entry);
      break;
    case 'gepr':
    case 'simulated-gepr':
      passToGepr(ios, path, entry, ending.kind, false);
      break;
    case 'threshold':
    case 'seek-threshold':
    case 'simulated-threshold':
      passToGepr(ios, path, entry, ending.kind, true);
      break;
    case 'release-channel':
      if (entry.state === 'in-transmission') entry.state = 'linked';
      break;
    case 'reissue-read':
      ios.gates.queues.shut();
      connectReread(ios, path, entry);
      return;
    case 'next-record':
    case 'next-cpz100-card':
      ios.gates.queues.shut();
      connectNextRecord(ios, path, entry);
      return;
  }
  releaseChannel(ios, path);
}

/** Handles a lost interrupt or a counterparity. The device sent no status, so the entry goes straight to GEPR. */
function handleNoAnswer(ios: MainIos, path: TrueChannel, entry: IoEntry, kind: 'counterparity' | 'lost'): void {
  if (kind === 'counterparity') ios.host.derail(path);
  const ioc = kind === 'lost' ? IocStatus.lostInterrupt : IocStatus.counterparity;
  entry.status1 = statusWord1.pack({ sync: 1, abort: 1, ioc });
  entry.status2 = 0;
  entry.unanswered = true;
  passToGepr(ios, path, entry, kind, reachesThreshold(path.logical, entry));
  releaseChannel(ios, path);
}

function passToGepr(
  ios: MainIos,
  path: TrueChannel,
  entry: IoEntry,
  kind: Parameters<typeof recordError>[3],
  atThreshold: boolean,
): void {
  ios.gates.queues.around(() => {
    unlink(ios, entry, 'gepr');
    entry.sct.stoppedBy ??= entry;
  });
  if (entry.retries === 0) entry.hasRecord = false;
  if (!entry.hasRecord && !entry.servesGepr && isError(path.logical.module, entry)) {
    entry.hasRecord = true;
    recordError(ios, entry, path, kind);
  }
  ios.gates.gepr.around(() => ios.host.gepr(entry, atThreshold));
}

function releaseChannel(ios: MainIos, path: TrueChannel): void {
  ios.gates.queues.shut();
  path.entry = undefined;
  startIo(ios, path.logical);
}
