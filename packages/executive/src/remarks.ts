import type { Remark } from '@gecos/bus';
import type { Word } from '@gecos/ge600';

export interface UnitRemarks {
  /** Of the last connect. */
  status1: Word;
  cause?: string;
  /** `line` is that of the first card read since the remarks were last taken. */
  deck?: Remark['deck'];
}

/** What units have said beside their status words. IOS never sees it; it is for messages that name a file and a line. */
export class Remarks {
  private readonly units = new Map<string, UnitRemarks>();

  note(unit: string, status1: Word, remark: Remark | undefined): void {
    const earlier = this.units.get(unit)?.deck;
    const latest = remark?.deck;
    const deck = earlier && latest?.id === earlier.id ? { ...latest, line: earlier.line } : (latest ?? earlier);
    this.units.set(unit, { status1, cause: remark?.cause, deck });
  }

  of(unit: string): UnitRemarks {
    return this.units.get(unit) ?? { status1: 0 };
  }

  take(unit: string): UnitRemarks {
    const remarks = this.of(unit);
    this.units.set(unit, { status1: remarks.status1, cause: remarks.cause, deck: undefined });
    return remarks;
  }
}
