export const Mme = {
  GEINOS: 1,
  GEROAD: 2,
  GEFADD: 3,
  GEFINI: 7,
  GEBORT: 8,
  GEMORE: 9,
  GEENDC: 14,
  GERELC: 15,
  GESPEC: 16,
  GESYOT: 22,
  GEROUT: 24,
} as const;

/** What GEMORE can ask for. */
export const MORE_LINKS = 2;

/** GESYOT's places: in the file control block, and after the DCW that it points at. */
export const Fcb = { fileCode: -4, status: -3, dcwPointer: 2, firstRecordAfterDcw: 4 } as const;
