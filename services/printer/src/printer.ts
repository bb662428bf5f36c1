// The PRT201 line printer. A record is printed completely or not at all, so the residue tells IOS where to resume.

import { PrinterStatus } from '@gecos/devices';
import { CommonStatus } from '@gecos/ge600';
import { BLANK_FORM, type Folder, Listing, PaperFile } from '@gecos/media';
import { type Device, isOutput, isStatusRequest, type Outcome, refuse, type UnitSetup } from '@gecos/peripheral';
import { type Action, type ActionResult, CHUNK_BYTES, natural, type Order, type Paper } from '@gecos/protocol';
import * as z from 'zod';
import { paperFileName, readEarlierPaper, setPaperAside } from './earlier-paper.ts';
import { PRINT_MODES, type PrintMode } from './print-modes.ts';

const LINES_PER_MINUTE = 1200;
const LINE_MICROS = 60_000_000 / LINES_PER_MINUTE;

export const printerState = z.object({
  paperBytes: natural,
  tailChecksum: natural.optional(),
  position: z.object({ line: natural, isLineUsed: z.boolean(), isFeedDue: z.boolean(), linesFed: natural }),
  /** The value of `linesFed` when the current box of paper was loaded. */
  boxStart: natural,
});

export type PrinterState = z.output<typeof printerState>;

export function freshPaper({ folder, unit }: UnitSetup<'printer'>, last?: PrinterState, epoch = 0): PrinterState {
  setPaperAside(folder, unit.name, last && { epoch, bytes: last.paperBytes });
  return { paperBytes: 0, position: { ...BLANK_FORM }, boxStart: 0 };
}

/**
 * Returns the state to use when the record is lost. The position on the page is unknown, so printing resumes on a new
 * page.
 */
export function salvagePaper({ folder, unit }: UnitSetup<'printer'>): PrinterState {
  const paperBytes = folder.place(paperFileName(unit.name)).size() ?? 0;
  return { paperBytes, position: { ...BLANK_FORM, isFeedDue: paperBytes > 0 }, boxStart: 0 };
}

const modeOf = (order: Order): PrintMode | undefined => (isOutput(order) ? PRINT_MODES.get(order.opcode) : undefined);

export class Printer implements Device {
  private readonly paper: PaperFile;
  private readonly folder: Folder;
  private readonly name: string;
  private readonly state: PrinterState;
  private readonly boxLines: number;
  private readonly listing: Listing;

  constructor({ folder, unit }: UnitSetup<'printer'>, state: PrinterState) {
    this.folder = folder;
    this.name = unit.name;
    this.state = state;
    this.boxLines = unit.paperLines ?? Number.POSITIVE_INFINITY;
    this.listing = new Listing(state.position);
    this.paper = new PaperFile(folder.place(paperFileName(unit.name)), state.paperBytes, state.tailChecksum);
  }

  execute(order: Order): Outcome {
    if (isStatusRequest(order)) return { status: this.hasPaper ? CommonStatus.ready : PrinterStatus.outOfPaper };
    const mode = modeOf(order);
    if (!mode) return refuse(CommonStatus.badOpcode);
    return this.hasPaper ? this.print(order, mode) : refuse(PrinterStatus.outOfPaper);
  }

  takesRecords(order: Order): boolean {
    return modeOf(order) !== undefined;
  }

  act(action: Action): ActionResult | undefined {
    const { state } = this;
    switch (action.do) {
      case 'ready':
        if (!this.hasPaper) state.boxStart = state.position.linesFed;
        return {};
      case 'clear':
        this.listing.endPage();
        this.flush();
        return { paperBytes: state.paperBytes };
      default:
        return undefined;
    }
  }

  /** Reads the paper of the boot that is asked for if it can, and otherwise that of the `present` boot. */
  read(range: { from: number; to?: number; epoch?: number }, present: number): Paper {
    const { epoch = present } = range;
    const earlier = epoch < present ? readEarlierPaper(this.folder, this.name, { ...range, epoch }) : undefined;
    return earlier ?? { ...this.paper.read(range, CHUNK_BYTES), epoch: present };
  }

  undo(): void {
    this.paper.cutBack();
  }

  close(): void {
    this.paper.close();
  }

  private get hasPaper(): boolean {
    return this.state.position.linesFed - this.state.boxStart < this.boxLines;
  }

  private print({ lengths, data }: Order, mode: PrintMode): Outcome {
    const { listing } = this;
    let records = 0;
    let rows = 0;
    for (let index = 0; records < lengths.length && this.hasPaper; index += lengths[records++]) {
      const slew = mode(data, index, lengths[records], listing.beginLine());
      rows += listing.endLine(slew);
    }
    this.flush();
    const residue = lengths.length - records;
    return {
      status: residue > 0 ? PrinterStatus.outOfPaper : CommonStatus.ready,
      residue,
      lengths: lengths.slice(0, records),
      micros: rows * LINE_MICROS,
    };
  }

  private flush(): void {
    this.paper.append(this.listing.take());
    this.state.paperBytes = this.paper.length;
    this.state.tailChecksum = this.paper.tailChecksum;
  }
}
