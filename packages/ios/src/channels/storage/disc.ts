// .MDS20, the DSU200 disc's channel module. A seek and its transfer are two connects, and the channel is free between
// them, so all the units can seek at once.

import { discGeometry, isReady } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import type { ChannelModule, LogicalChannel } from '../../tables/channel.ts';
import { firstInLine } from '../../tables/eligibility.ts';
import type { IoEntry } from '../../tables/io-tables.ts';
import type { EndAction, SelectAction } from '../../tables/returns.ts';
import { LOST_INTERRUPT_MS, reachesThreshold, routinesOf } from '../common.ts';
import type { ModuleContext } from '../context.ts';
import { continueOrRecover, endOfTransfer, storageRequest } from './common.ts';
import { storageEntryPoints, storageOf } from './seek.ts';

export function discModule(context: ModuleContext): ChannelModule {
  return {
    type: 'disc',
    routines: routinesOf('DS'),
    interrupt: (channel, entry) => interrupt(context, channel, entry),
    special: () => 'no-action',
    request: storageRequest,
    select: selectSeeksFirst,
    error: (entry) => continueOrRecover(context, entry, 'GP17'),
    lostInterruptMs: LOST_INTERRUPT_MS,
    allowsMultirecord: true,
    deviceName: 'DSU',
    typesCommand: true,
    iocMicros: 0,
    routineStatuses: [],
  };
}

/** .IDS20: sets each disc's constants from its geometry. */
export function initializeDisc(_site: Site, channel: LogicalChannel): void {
  for (const sct of channel.devices) {
    const unit = sct.unit.description;
    if (unit.type === 'disc') sct.storage = storageEntryPoints(discGeometry(unit.modules), unit.subsystem.bypassCount);
  }
}

/** DSIT (EP1): after a good seek, releases the channel and leaves the entry in the queue for its transfer. */
function interrupt({ core, queueGate }: ModuleContext, channel: LogicalChannel, entry: IoEntry): EndAction {
  const { placement } = entry;
  if (!placement || placement.seekDone) return endOfTransfer(core, channel, entry);
  if (!isReady(entry.status1)) return reachesThreshold(channel, entry) ? 'seek-threshold' : 'gepr';
  queueGate.around(() => {
    placement.seekDone = true;
    entry.bypasses = 0;
  });
  return 'release-channel';
}

/** DSSL (EP3): starts a seek on every free disc, and then the transfer that has waited longest. */
function selectSeeksFirst(channel: LogicalChannel): SelectAction {
  const candidates = firstInLine(channel);
  const seeking = candidates.filter((entry) => entry.placement?.seekDone);
  const fresh = candidates.find((entry) => !entry.placement?.seekDone);
  const overdue = seeking.find((entry) => entry.bypasses >= storageOf(entry.sct).bypassCount);
  if (fresh && !overdue) {
    for (const entry of seeking) entry.bypasses++;
    return { action: fresh.placement ? 'seek' : 'start', entry: fresh };
  }
  const entry = overdue ?? seeking.at(0);
  return entry ? { action: 'transfer', entry } : { action: 'none' };
}
