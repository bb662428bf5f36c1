import type { Word } from '@gecos/ge600';
import type { MassFile } from '@gecos/ios';
import type { Remark } from '@gecos/protocol';

export interface UnitRemarks {
  /** Status word 1 of the unit's last connect. */
  status1: Word;
  cause?: string;
  damaged?: boolean;
  noRoom?: boolean;
  /** The deck that the unit is reading. Its `line` is that of the first card read since the last `take`. */
  deck?: Remark['deck'];
}

/**
 * Keeps the remarks that units send with their status words, such as the cause of an error. IOS never sees them. They
 * let messages name a file and a line.
 */
export class RemarkLog {
  /**
   * The last error in mounting or writing an accounting reel. It is kept apart, as a reel switch overwrites the unit's
   * remarks.
   */
  accountingCause: string | undefined;
  readonly units = new Map<string, UnitRemarks>();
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

  /** Keeps the cause of an error with the file, since the disc's next request will overwrite the unit's remarks. */
  noteFailure(file: MassFile, cause: string | undefined): void {
    if (cause !== undefined) this.files.set(file, cause);
  }

  /** Returns `message`, followed by the cause of the file's failure if the unit gave one. */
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
