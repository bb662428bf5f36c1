import { iotd, isReady, LINK_WORDS } from '@gecos/ge600';
import { type Ios, type MassFile, masterIo, storageOf } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Region } from './memory.ts';

/** Copies a range of core to or from the start of a random file, in master mode. Returns false if the unit fails. */
export function* moveImage(
  ios: Ios,
  file: MassFile,
  { start, end }: Region,
  direction: 'read' | 'write',
): Task<boolean> {
  const { blocksPer, [direction]: command } = storageOf(file.sct);
  for (let at = start, block = 0; at < end; at += LINK_WORDS, block += blocksPer.link) {
    const dcw = iotd(at, Math.min(LINK_WORDS, end - at));
    const { status1 } = yield* masterIo(ios, file.sct, { command, dcw, place: { file, block } });
    if (!isReady(status1)) return false;
  }
  return true;
}
