// The CPZ100 and CPZ201 card punches. The stacker is a deck file that the card reader can read.

import type { DeviceFaultKind, Order } from '@gecos/bus';
import { CommonStatus, MAX_RECORD_COUNT, StatusOp } from '@gecos/ge600';
import { cardToLine, PaperFile, setAside } from '@gecos/media';
import { type Device, type Outcome, refuse, type UnitSetup } from '@gecos/peripheral';
import type { Unit } from '@gecos/site';
import * as z from 'zod';
import { PUNCH_MODES, type PunchMode } from './punch-modes.ts';

interface PunchDesign {
  cardsPerMinute: number;
  cardsPerOrder: number;
}

const DESIGNS: Record<Unit<'card-punch'>['model'], PunchDesign> = {
  CPZ100: { cardsPerMinute: 100, cardsPerOrder: 1 },
  CPZ201: { cardsPerMinute: 300, cardsPerOrder: MAX_RECORD_COUNT },
};

const MINUTE_MICROS = 60_000_000;

export const punchState = z.object({ deckBytes: z.int().min(0) });

export type PunchState = z.output<typeof punchState>;

const deckName = (unit: string): string => `${unit}.deck`;

export function emptyStacker({ folder, unit }: UnitSetup<'card-punch'>): PunchState {
  setAside(folder, deckName(unit.name));
  return { deckBytes: 0 };
}

export class CardPunch implements Device {
  private readonly design: PunchDesign;
  private readonly state: PunchState;
  private readonly deck: PaperFile;

  constructor({ folder, unit }: UnitSetup<'card-punch'>, state: PunchState) {
    this.design = DESIGNS[unit.model];
    this.state = state;
    this.deck = new PaperFile(folder.place(deckName(unit.name)), state.deckBytes);
  }

  execute(order: Order): Outcome {
    const { opcode, count, lengths, data, character } = order;
    const words = lengths.reduce((sum, length) => sum + length, 0);
    if (character !== undefined || data.length !== words) return refuse(CommonStatus.badOpcode);
    if ((opcode === StatusOp.request || opcode === StatusOp.reset) && lengths.length === 0) {
      return { status: CommonStatus.ready };
    }
    const mode = PUNCH_MODES.get(opcode);
    const isCards = lengths.length === count && !lengths.includes(0) && this.takes(order);
    return mode && isCards ? this.punch(order, mode) : refuse(CommonStatus.badOpcode);
  }

  /** The common rule would punch half of the cards, and half of too many may be few enough. */
  suffer(kind: DeviceFaultKind, order: Order): Outcome | undefined {
    const stopsHalfWay = kind === 'parity' || kind === 'attention';
    return stopsHalfWay && !this.takes(order) ? refuse(CommonStatus.badOpcode) : undefined;
  }

  close(): void {
    this.deck.close();
  }

  private takes({ lengths }: Order): boolean {
    return lengths.length <= this.design.cardsPerOrder;
  }

  private punch({ lengths, data }: Order, mode: PunchMode): Outcome {
    let lines = '';
    let from = 0;
    for (const length of lengths) {
      lines += `${cardToLine(mode(data.view(from, length)))}\n`;
      from += length;
    }
    this.deck.append(Buffer.from(lines));
    this.state.deckBytes = this.deck.length;
    const micros = (lengths.length * MINUTE_MICROS) / this.design.cardsPerMinute;
    return { status: CommonStatus.ready, lengths, micros };
  }
}
