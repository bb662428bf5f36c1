// What the disc's and the drum's channel modules share: EP2, the end of a transfer, and EP4.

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
import { passWords } from '../progress.ts';
import { aimAtNextRun, lastStatus, writes } from './placement.ts';
import { storageOf } from './seek.ts';
import { clearUnwritten, noteWritten } from './written-blocks.ts';

const TRANSFERS = commandTable([
  [StorageOp.read, StorageOp.write, StorageOp.writeAndVerify],
  [IocCommand.record, IocCommand.multirecord],
]);

/** The sign that each spacing command gives its count. */
const SPACING: Record<number, number | undefined> = {
  [StorageOp.rewind]: 0,
  [StorageOp.forwardRecord]: 1,
  [StorageOp.backRecord]: -1,
};

/** DSIO and DRIO */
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

/** The blocks that a transfer passed, if it ended with ready or end of file. */
export function blocksPassed(entry: IoEntry, { seek }: Placement): number {
  const { geometry, wordsPerBlock, blocksBetweenFences } = storageOf(entry.sct);
  const toFence = blocksBetweenFences - ((geometry.ordinal(seekWord.address.get(seek)) ?? 0) % blocksBetweenFences);
  const allowed = Math.min(seekWord.blockCount.get(seek), toFence);
  if (seekWord.fill.get(seek) || isEndOfFile(entry.status1)) return allowed;
  return Math.min(allowed, Math.ceil(transferList(entry).words / wordsPerBlock));
}

/** A read that ends in an error may have brought any part of its data. A write that does is not counted. */
function keepFilesApart(core: Words, entry: IoEntry, placement: Placement): void {
  const blocks = blocksPassed(entry, placement);
  if (writes(entry)) {
    if (isReadyOrEndOfFile(entry.status1)) noteWritten(placement, blocks);
  } else if (statusWord2.read.get(entry.status2)) {
    clearUnwritten(core, placement, blocks, transferList(entry));
  }
}

/** EP1 after a transfer or a status command. A request that has more runs to go passes through GEPR to EP4. */
export function endOfTransfer(core: Words, channel: LogicalChannel, entry: IoEntry): EndAction {
  const { placement } = entry;
  if (placement) {
    placement.seekDone = false;
    keepFilesApart(core, entry, placement);
  }
  if (!isReady(entry.status1)) return toGepr(channel, entry);
  if (!placement) return 'status';
  if (placement.isMultirecord && blocksPassed(entry, placement) < placement.blocksLeft) return 'gepr';
  entry.status1 = lastStatus(placement.pastEnd);
  return 'status';
}

/** DSGP and DRGP: take a request on across a fence or into the next extent, so that the program sees neither. */
export function continueOrRecover(context: ModuleContext, entry: IoEntry, recovery: RecoveryModule): ErrorAction {
  const { placement, status1 } = entry;
  if (!placement || !isReadyOrEndOfFile(status1)) return { action: 'recover', module: recovery };

  const blocks = blocksPassed(entry, placement);
  placement.block += blocks;
  placement.blocksLeft -= blocks;
  if (placement.blocksLeft <= 0) {
    // The DCWs asked for more than a linked record, and the block count has cut them short.
    entry.status1 = lastStatus(placement.pastEnd);
    return { action: 'return-status' };
  }
  if (!aimAtNextRun(entry)) return { action: 'abort', code: 'I7', detail: `the file has no block ${placement.block}` };
  passWords(context.core, entry, transferList(entry), blocks * storageOf(entry.sct).wordsPerBlock);
  entry.retries = 0;
  context.linkReissued(entry);
  return { action: 'continued' };
}
