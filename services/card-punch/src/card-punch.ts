// The CPZ100 and CPZ201 card punches. The stacker is a deck file that the card reader can read.

import { CommonStatus, MAX_RECORD_COUNT } from '@gecos/ge600';
import { cardToLine, encodeUtf8, PaperFile, setAside, usingFile } from '@gecos/media';
import {
  type CommittedFile,
  type Device,
  hasEmptyRecord,
  isOutput,
  isStatusRequest,
  type Outcome,
  refuse,
  type UnitSetup,
} from '@gecos/peripheral';
import { natural, type Order } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import * as z from 'zod';
import { CARD_PUNCH_MODES, type CardPunchMode } from './punch-modes.ts';

interface PunchSpec {
  cardsPerMinute: number;
  cardsPerOrder: number;
}

const SPECS: Record<Unit<'card-punch'>['model'], PunchSpec> = {
  CPZ100: { cardsPerMinute: 100, cardsPerOrder: 1 },
  CPZ201: { cardsPerMinute: 300, cardsPerOrder: MAX_RECORD_COUNT },
};

const MINUTE_MICROS = 60_000_000;

export const punchState = z.object({ deckBytes: natural, tailChecksum: natural.optional() });

export type PunchState = z.output<typeof punchState>;

export const deckName = (unit: string): string => `${unit}.deck`;

export function emptyStacker({ folder, unit }: UnitSetup<'card-punch'>): PunchState {
  setAside(folder, deckName(unit.name));
  return { deckBytes: 0 };
}

/** More than the longest line of a deck file. */
const TAIL_BYTES = 64 * 1024;

/** Keeps the whole cards. The next card would otherwise be joined to one that a power cut has torn. */
export function salvageDeck({ folder, unit }: UnitSetup<'card-punch'>): PunchState {
  const place = folder.place(deckName(unit.name));
  const size = place.size() ?? 0;
  const tail = new Uint8Array(Math.min(size, TAIL_BYTES));
  if (size > 0) usingFile(place, 'read', (file) => file.read(tail, size - tail.length));
  return { deckBytes: size - tail.length + tail.lastIndexOf('\n'.charCodeAt(0)) + 1 };
}

export class CardPunch implements Device {
  private readonly spec: PunchSpec;
  private readonly state: PunchState;
  private readonly deck: PaperFile;

  constructor({ folder, unit }: UnitSetup<'card-punch'>, state: PunchState) {
    this.spec = SPECS[unit.model];
    this.state = state;
    this.deck = new PaperFile(folder.place(deckName(unit.name)), state.deckBytes, state.tailChecksum);
  }

  get output(): CommittedFile {
    return this.deck;
  }

  execute(order: Order): Outcome {
    if (isStatusRequest(order)) return { status: CommonStatus.ready };
    const mode = this.modeOf(order);
    return mode ? this.punch(order, mode) : refuse(CommonStatus.badOpcode);
  }

  takesRecords(order: Order): boolean {
    return this.modeOf(order) !== undefined;
  }

  undo(): void {
    this.deck.cutBack();
  }

  close(): void {
    this.deck.close();
  }

  private modeOf(order: Order): CardPunchMode | undefined {
    const isCards = isOutput(order) && !hasEmptyRecord(order) && order.count <= this.spec.cardsPerOrder;
    return isCards ? CARD_PUNCH_MODES.get(order.opcode) : undefined;
  }

  private punch({ lengths, data }: Order, mode: CardPunchMode): Outcome {
    let lines = '';
    let from = 0;
    for (const length of lengths) {
      lines += `${cardToLine(mode(data.view(from, length)))}\n`;
      from += length;
    }
    this.deck.append(encodeUtf8(lines));
    this.state.deckBytes = this.deck.length;
    this.state.tailChecksum = this.deck.tailChecksum;
    const micros = (lengths.length * MINUTE_MICROS) / this.spec.cardsPerMinute;
    return { status: CommonStatus.ready, lengths, micros };
  }
}
