// The `bad-icm` fault corrupts an ICM so that its receiver must reject it. It cycles through the five reject reasons.

import { type Icm, packIcm, RejectReason, type Word } from '@gecos/ge600';

const REASONS = Object.values(RejectReason);

const DAMAGE: Record<number, Partial<Icm>> = {
  [RejectReason.line]: { line: 0o77 },
  [RejectReason.operation]: { operation: 0o77 },
  [RejectReason.station]: { station: 0 },
  [RejectReason.wordCount]: { words: 0 },
};

export function nextRejectReason(earlierFaults: number): number {
  return REASONS[earlierFaults % REASONS.length];
}

export function garble(icm: Partial<Icm>, reason: number): [Word, Word] {
  const [upper, lower] = packIcm({ ...icm, ...DAMAGE[reason] });
  if (reason !== RejectReason.checksum) return [upper, lower];
  return [upper, lower % 2 === 0 ? lower + 1 : lower - 1];
}
