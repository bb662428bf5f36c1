import { IO_ABORTS } from '@gecos/ios';

/** SY, AL, CV, MT and PG are ours; the others are those of GECOS. */
const MEANINGS: Record<string, string | undefined> = {
  ...IO_ABORTS,
  I1: 'bad MME number',
  I2: 'MME not allowed in a courtesy call',
  I6: 'GEENDC outside a courtesy call',
  I8: 'out of time',
  X2: 'ended by the operator',
  '0>': 'SYSOUT limit passed',
  SY: 'bad SYSOUT request',
  AL: 'cannot be allocated',
  CV: 'CONVER failed',
  PG: 'the program threw an error',
  MT: 'reel cannot be mounted',
};

export interface Abort {
  /** Two characters. */
  code: string;
  detail: string;
}

export function describeAbort({ code, detail }: Abort): string {
  return [`abort ${code}`, MEANINGS[code], detail].filter(Boolean).join(': ');
}
