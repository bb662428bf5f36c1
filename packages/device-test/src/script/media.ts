// Parses what a script expects to find on a medium: punched cards, paper tape, or the records of a reel.

import type { DeviceType } from '@gecos/devices';
import { blankCard, cardToLine } from '@gecos/media';
import type { MediumCheck, ReelItem } from '../steps.ts';
import {
  MAX_SCRIPT_WORDS,
  readBinaryColumns,
  readDecimalColumns,
  readFrames,
  readRecord,
  TOO_MUCH_DATA,
} from './data.ts';
import type { ScriptStatement } from './statement.ts';

type Reader = (statement: ScriptStatement) => MediumCheck;

function readList<Item>(statement: ScriptStatement, readItem: (statement: ScriptStatement) => Item): Item[] {
  const items: Item[] = [];
  do items.push(readItem(statement));
  while (statement.accept(','));
  statement.end('a comma');
  return items;
}

/** Returns the card's line in a deck file. */
function readCard(statement: ScriptStatement): string {
  const card = blankCard();
  const isBinary = statement.accept('binary card');
  if (!isBinary) statement.accept('card');
  card.set(isBinary ? readBinaryColumns(statement) : readDecimalColumns(statement));
  return cardToLine(card);
}

function readTape(statement: ScriptStatement): number[] {
  const frames: number[][] = [];
  do {
    statement.accept('frames');
    frames.push(readFrames(statement));
    statement.accept(',');
  } while (!statement.isEnded);
  return frames.flat();
}

function readReel(statement: ScriptStatement): ReelItem[] {
  let total = 0;
  return readList(statement, (): ReelItem => {
    if (statement.accept('mark')) return { type: 'mark' };
    const error = statement.accept('flagged');
    const { words } = readRecord(statement);
    if (words.length === 0) statement.failAtLast('a record has one word at least; " " is a blank one');
    total += words.length;
    if (total > MAX_SCRIPT_WORDS) statement.failAtLast(TOO_MUCH_DATA);
    return { type: 'record', error, data: words };
  });
}

/** The expectations of each type of device whose medium a script can read. */
export const MEDIUM_CLAUSES: Partial<Record<DeviceType, Record<string, Reader>>> = {
  'card-punch': {
    cards: (it) => ({ of: 'cards', lines: readList(it, readCard) }),
    'no cards': () => ({ of: 'cards', lines: [] }),
  },
  'paper-tape': {
    frames: (it) => ({ of: 'frames', frames: readTape(it) }),
    'no frames': () => ({ of: 'frames', frames: [] }),
  },
  'magnetic-tape': {
    reel: (it) => ({ of: 'reel', items: readReel(it) }),
    'blank reel': () => ({ of: 'reel', items: [] }),
  },
};
