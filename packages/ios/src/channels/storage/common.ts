// The routines that the disc's and the drum's channel modules share: EP2, the end of a transfer, and EP4.

import { StorageOp } from '@gecos/devices';
import {
  commandCount,
  commandWord,
  type DcwList,
  IocCommand,
  isReady,
  isSeek,
  seekWord,
  statusWord2,
  type Word,
  type Words,
} from '@gecos/ge600';
import type { LogicalChannel } from '../../tables/channel.ts';
import type { IoEntry, Placement } from '../../tables/io-tables.ts';
import type { EndAction, ErrorAction, RecoveryModule, RequestAction } from '../../tables/returns.ts';
import { asksForStatus, commandTable, isEndOfFile, isListed, isReadyOrEndOfFile, toGepr } from '../common.ts';
import type { ModuleContext } from '../context.ts';
import { advancePastWords } from '../progress.ts';
import { finalStatus, prepareNextSeek, writes } from './placement.ts';
import { storageOf } from './seek.ts';
import { clearUnwritten, noteWritten } from './written-blocks.ts';

const TRANSFERS = commandTable([
  [StorageOp.read, StorageOp.write, StorageOp.writeAndVerify],
  [IocCommand.record, IocCommand.multirecord],
]);

/** The direction of each spacing command: forward, backward, or 0 for a rewind. */
const SPACING: Record<number, number | undefined> = {
  [StorageOp.rewind]: 0,
  [StorageOp.forwardRecord]: 1,
  [StorageOp.backRecord]: -1,
};

/** DSIO and DRIO (EP2): accept a status command, a spacing command, or a seek followed by a transfer. */
export function storageRequest(command: Word, second: () => Word): RequestAction {
  if (asksForStatus(command)) return { action: 'force-override' };
  if (isSeek(command)) return { action: isListed(TRANSFERS, second()) ? 'seek-then-transfer' : 'illegal' };
  const sign = SPACING[commandWord.opcode.get(command)];
  if (sign === undefined || commandWord.ioc.get(command) !== IocCommand.noData) return { action: 'illegal' };
  return { action: 'space', records: sign * commandCount(command) };
}

function transferList(entry: IoEntry): DcwList {
  return entry.steps[entry.steps.length - 1].list as DcwList;
}

/** Returns the number of blocks that a transfer moved. It is exact only if the status is ready or end of file. */
export function blocksTransferred(entry: IoEntry, { seek }: Placement): number {
  const { geometry, wordsPerBlock, blocksBetweenFences } = storageOf(entry.sct);
  const toFence = blocksBetweenFences - ((geometry.ordinal(seekWord.address.get(seek)) ?? 0) % blocksBetweenFences);
  const allowed = Math.min(seekWord.blockCount.get(seek), toFence);
  if (seekWord.fill.get(seek) || isEndOfFile(entry.status1)) return allowed;
  return Math.min(allowed, Math.ceil(transferList(entry).words / wordsPerBlock));
}

/**
 * Records the blocks that a write has filled, or clears what a read brought from blocks that the file never wrote. A
 * failed read may have brought any part of its data, so it is cleared too. A failed write is not recorded.
 */
function hideUnwrittenBlocks(core: Words, entry: IoEntry, placement: Placement): void {
  const blocks = blocksTransferred(entry, placement);
  if (writes(entry)) {
    if (isReadyOrEndOfFile(entry.status1)) noteWritten(placement, blocks);
  } else if (statusWord2.read.get(entry.status2)) {
    clearUnwritten(core, placement, blocks, transferList(entry));
  }
}

/** EP1 after a transfer or a status command. A request with more blocks to move goes through GEPR to EP4. */
export function endOfTransfer(core: Words, channel: LogicalChannel, entry: IoEntry): EndAction {
  const { placement } = entry;
  if (placement) {
    placement.seekDone = false;
    hideUnwrittenBlocks(core, entry, placement);
  }
  if (!isReady(entry.status1)) return toGepr(channel, entry);
  if (!placement) return 'status';
  if (placement.isMultirecord && blocksTransferred(entry, placement) < placement.blocksLeft) return 'gepr';
  entry.status1 = finalStatus(placement.pastEnd);
  return 'status';
}

/**
 * DSGP and DRGP (EP4): continue a request across a fence or into the file's next extent, unseen by the program. A real
 * error goes to the recovery module.
 */
export function continueOrRecover(context: ModuleContext, entry: IoEntry, recovery: RecoveryModule): ErrorAction {
  const { placement, status1 } = entry;
  if (!placement || !isReadyOrEndOfFile(status1)) return { action: 'recover', module: recovery };

  const blocks = blocksTransferred(entry, placement);
  placement.block += blocks;
  placement.blocksLeft -= blocks;
  if (placement.blocksLeft <= 0) {
    // The DCWs asked for more than one linked record, and the seek word's block count cut the transfer short.
    entry.status1 = finalStatus(placement.pastEnd);
    return { action: 'return-status' };
  }
  if (!prepareNextSeek(entry))
    return { action: 'abort', code: 'I7', detail: `the file has no block ${placement.block}` };
  advancePastWords(context.core, entry, transferList(entry), blocks * storageOf(entry.sct).wordsPerBlock);
  entry.retries = 0;
  context.linkReissued(entry);
  return { action: 'continued' };
}
