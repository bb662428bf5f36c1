/** Where a reel stands, as MTIT has followed it. */
export interface TapePosition {
  /** EOF: marks passed since the load point. */
  files: number;
  /** RECCNT: records passed since the last of them. */
  records: number;
  /** LOST: `records` is not known. */
  lost: boolean;
  /** EOT: the end-of-tape marker has been met since the last rewind. */
  endOfTape: boolean;
  /** The last density command, which an exchange repeats; 0 if there was none. */
  density: number;
  /** The records in each file that has been counted from end to end. */
  lengths: (number | undefined)[];
}

/** The position of a reel that has just been mounted. */
export function loadPoint(): TapePosition {
  return { files: 0, records: 0, lost: false, endOfTape: false, density: 0, lengths: [] };
}
