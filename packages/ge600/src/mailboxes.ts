// A channel's mailboxes: the five words that tell the IOC what a connect means. No source gives their bits, so all but
// the use of the primary mailbox and of secondary mailboxes 1 and 2 is reconstructed.

import { commandWord, DUAL_COUNT, IocCommand } from './commands.ts';
import { CORE_BLOCK_WORDS } from './limits.ts';
import { layout, type Word } from './word.ts';

export interface Mailboxes {
  /** PMX: the command, with its device and channel. */
  primary: Word;
  /** SMX1: the first DCW. */
  firstDcw: Word;
  /** SMX2: the absolute address of the next DCW, and the memory limits. */
  list: Word;
  /** SMX3: the second command of a pair, or else a copy of the first. */
  second: Word;
  /** SMX4: after a seek, its seek word. Otherwise the absolute address of the last command's DCW list, in bits 0-17. */
  operand: Word;
}

/** SMX2. The limits count blocks of 1,024 words. */
export const listMailbox = layout({ next: [0, 17], upperBlock: [18, 26], lowerBlock: [27, 35] });

/** The core that a transfer may touch. Addresses in its DCWs count from `lower`. */
export interface MemoryLimits {
  lower: number;
  /** The first address past the allowed range. */
  upper: number;
}

export function packListMailbox(next: number, limits: MemoryLimits): Word {
  return (
    listMailbox.next.of(next) +
    listMailbox.upperBlock.of(limits.upper / CORE_BLOCK_WORDS) +
    listMailbox.lowerBlock.of(limits.lower / CORE_BLOCK_WORDS)
  );
}

export function memoryLimits(list: Word): MemoryLimits {
  return {
    lower: listMailbox.lowerBlock.get(list) * CORE_BLOCK_WORDS,
    upper: listMailbox.upperBlock.get(list) * CORE_BLOCK_WORDS,
  };
}

/** Whether SMX3 holds a second command, to be run if the first ends well. */
export function isDual(primary: Word): boolean {
  return commandWord.ioc.get(primary) === IocCommand.record && commandWord.count.get(primary) === DUAL_COUNT;
}

export const MAX_IOCS = 4;
export const CHANNELS_PER_IOC = 16;

/** Returns a channel's index in the channel tables of IOS. */
export function channelIndex(ioc: number, channel: number): number {
  return 256 * ioc + 4 * channel;
}

export function channelName(index: number): string {
  return `IOC ${index >> 8} channel ${(index % 256) / 4}`;
}
