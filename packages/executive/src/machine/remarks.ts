import type { Word } from '@gecos/ge600';
import type { MassFile } from '@gecos/ios';
import type { Remark } from '@gecos/protocol';

export interface UnitRemarks {
  /** Of the last connect. */
  status1: Word;
  cause?: string;
  damaged?: boolean;
  noRoom?: boolean;
  /** `line` is that of the first card read since the remarks were last taken. */
  deck?: Remark['deck'];
}

/** What units have said beside their status words. IOS never sees it; it is for messages that name a file and a line. */
export class RemarkLog {
  /** Why an accounting reel last could not be mounted or written. A switch of reels wipes out the unit's own remarks. */
  accountingCause: string | undefined;
  private readonly units = new Map<string, UnitRemarks>();
  private readonly files = new WeakMap<MassFile, string>();

  note(unit: string, status1: Word, remark: Remark | undefined): void {
    const earlier = this.units.get(unit)?.deck;
    const latest = remark?.deck;
    const deck = earlier && latest?.id === earlier.id ? { ...latest, line: earlier.line } : (latest ?? earlier);
    this.units.set(unit, { status1, cause: remark?.cause, damaged: remark?.damaged, noRoom: remark?.noRoom, deck });
  }

  of(unit: string): UnitRemarks {
    return this.units.get(unit) ?? { status1: 0 };
  }

  /** A disc goes on with other requests, so the cause of a file's failure is kept with the file. */
  noteFailure(file: MassFile, cause: string | undefined): void {
    if (cause !== undefined) this.files.set(file, cause);
  }

  /** A message about the file's failure, with the cause if the unit gave one. */
  explain(file: MassFile | undefined, message: string): string {
    const cause = file && this.files.get(file);
    return cause ? `${message}: ${cause}` : message;
  }

  take(unit: string): UnitRemarks {
    const remarks = this.of(unit);
    this.units.set(unit, { ...remarks, deck: undefined });
    return remarks;
  }
}
