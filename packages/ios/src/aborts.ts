import type { ListFault } from '@gecos/ge600';

/** The abort codes of IOS and GEPR. K9, R2, R3 and R5 are reconstructed: no source has codes for their causes. */
export const IO_ABORTS = {
  F0: 'address outside memory',
  I3: 'undefined file code',
  I7: 'access past the end of the file',
  K2: 'bad status pointer',
  K3: 'bad file code pointer',
  K4: 'bad DCW',
  K5: 'bad courtesy call pointer',
  K6: 'command wrong for the file',
  K7: 'two TDCWs in a row',
  K8: 'illegal I/O command',
  K9: 'no I/O entry can become free',
  R1: 'bad GEROUT operation',
  R2: 'bad remote buffer',
  R3: 'bad station ID',
  R5: 'bad GEROUT program name',
  EP: 'unrecoverable I/O error',
} as const;

export type IoAbortCode = keyof typeof IO_ABORTS;

/** The abort code and message for each fault in a DCW list, whether IOS or the IOC finds it. */
export const LIST_ABORTS: Record<ListFault, [IoAbortCode, string]> = {
  'two-tdcws': ['K7', 'in the DCW list'],
  'outside-memory': ['K4', "the DCW list leaves the program's memory"],
  'too-long': ['K4', 'the DCW list loops, or is too long'],
};

/** An invalid request, which aborts the program that made it. It is thrown only while every gate is open. */
export class BadRequest extends Error {
  override readonly name = 'BadRequest';
  readonly code: IoAbortCode;

  constructor(code: IoAbortCode, detail: string) {
    super(detail);
    this.code = code;
  }
}
