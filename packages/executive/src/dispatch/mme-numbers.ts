/** The MMEs that this GECOS serves. */
export const Mme = {
  GEINOS: 1,
  GEROAD: 2,
  GEFADD: 3,
  GERELS: 4,
  GESNAP: 5,
  GELAPS: 6,
  GEFINI: 7,
  GEBORT: 8,
  GEMORE: 9,
  GESETS: 12,
  GERETS: 13,
  GEENDC: 14,
  GERELC: 15,
  GESPEC: 16,
  GETIME: 17,
  GESYOT: 22,
  GEROUT: 24,
} as const;

/** What GEMORE can ask for. */
export const More = { core: 0, tape: 1, links: 2, nineTrackTape: 3 } as const;

/** The words that GEMORE's return skips: it is to MME+2 or to MME+3. */
export const MoreReturn = { refused: 1, granted: 2 } as const;

/** GESYOT's places: in the file control block, and after the DCW that it points at. */
export const Fcb = { fileCode: -4, status: -3, dcwPointer: 2, firstRecordAfterDcw: 4 } as const;
