// .MDR20, the MDS200 drum's channel module. A seek and its transfer are one connect, and requests start in the order in
// which their blocks reach the heads.

import { BLOCKS_PER_BAND, DRUM_GEOMETRY, drumAddress, seekWord } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import type { ChannelModule, LogicalChannel } from '../../tables/channel.ts';
import { canStart } from '../../tables/eligibility.ts';
import type { IoEntry, Placement } from '../../tables/io-tables.ts';
import type { EndAction, SelectAction } from '../../tables/returns.ts';
import { isReadyOrEndOfFile, LOST_INTERRUPT_MS, routinesOf } from '../common.ts';
import type { ModuleContext } from '../context.ts';
import { blocksTransferred, continueOrRecover, endOfTransfer, storageRequest } from './common.ts';
import { writes } from './placement.ts';
import { storageEntryPoints, storageOf } from './seek.ts';

/** Blocks that pass the heads while a connect is being set up. */
const LEAD_BLOCKS = 4;
const LOOKAHEAD_ENTRIES = 12;

export function drumModule(context: ModuleContext): ChannelModule {
  return {
    type: 'drum',
    routines: routinesOf('DR'),
    interrupt: (channel, entry) => interrupt(context, channel, entry),
    special: (channel) => (channel.queue.length > 0 ? 'start-io' : 'no-action'),
    request: storageRequest,
    select: selectByAngle,
    error: (entry) => continueOrRecover(context, entry, 'GP20'),
    lostInterruptMs: LOST_INTERRUPT_MS,
    allowsMultirecord: true,
    deviceName: 'MDS',
    typesCommand: true,
    iocMicros: 0,
    routineStatuses: [],
  };
}

/** .IDR20: sets each drum's constants. */
export function initializeDrum(_site: Site, channel: LogicalChannel): void {
  for (const sct of channel.devices) {
    const unit = sct.unit.description;
    if (unit.type === 'drum') sct.storage = storageEntryPoints(DRUM_GEOMETRY, unit.subsystem.bypassCount);
  }
}

const angleOf = ({ seek }: Placement): number => drumAddress.block.get(seekWord.address.get(seek));

/** DRIT (EP1): notes the drum's angle from where a good transfer ended. */
function interrupt({ core }: ModuleContext, channel: LogicalChannel, entry: IoEntry): EndAction {
  const { placement, status1 } = entry;
  if (placement && isReadyOrEndOfFile(status1)) {
    channel.angle = (angleOf(placement) + blocksTransferred(entry, placement)) % BLOCKS_PER_BAND;
  }
  return endOfTransfer(core, channel, entry);
}

/** DRSL (EP3): starts the request that reaches the heads first, unless one has been bypassed too often. */
function selectByAngle(channel: LogicalChannel): SelectAction {
  const front = channel.queue.filter(canStart).slice(0, LOOKAHEAD_ENTRIES);
  const candidates = front.filter((entry, at) => !front.slice(0, at).some((earlier) => overlap(earlier, entry)));
  if (candidates.length === 0) return { action: 'none' };

  const blocksAhead = ({ placement }: IoEntry): number =>
    placement ? (angleOf(placement) - channel.angle - LEAD_BLOCKS + 2 * BLOCKS_PER_BAND) % BLOCKS_PER_BAND : 0;
  const entry =
    candidates.find((it) => it.bypasses >= storageOf(it.sct).bypassCount) ??
    candidates.reduce((nearest, it) => (blocksAhead(it) < blocksAhead(nearest) ? it : nearest));
  for (const passed of front.slice(0, front.indexOf(entry))) passed.bypasses++;
  return { action: 'start', entry };
}

/** Whether the order of two requests matters: one writes blocks that the other uses, or fills core that it uses. */
function overlap(a: IoEntry, b: IoEntry): boolean {
  const [p, q] = [a.placement, b.placement];
  if (!p || !q) return false;
  const shareBlocks = p.file === q.file && p.block < q.block + q.blocksLeft && q.block < p.block + p.blocksLeft;
  const shareCore = p.coreFrom < q.coreTo && q.coreFrom < p.coreTo;
  return (shareBlocks && (writes(a) || writes(b))) || (shareCore && !(writes(a) && writes(b)));
}
