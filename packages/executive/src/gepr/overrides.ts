import { type DeviceType, PaperTapeStatus, ReaderStatus, TypewriterStatus } from '@gecos/devices';
import { hasStatus, Major, type Status, statusWord1 } from '@gecos/ge600';
import type { IoEntry } from '@gecos/ios';

type ByType = Partial<Record<DeviceType, readonly Status[]>>;

/** The data alerts that are not errors of transmission or recording. */
const NOT_PARITY: ByType = {
  'card-reader': [ReaderStatus.invalidPunch],
  typewriter: Object.values(TypewriterStatus).filter((status) => status !== TypewriterStatus.transmissionParity),
};

const DECK_STATUSES: ByType = {
  'card-reader': [ReaderStatus.invalidPunch, ReaderStatus.hopperEmpty],
  'paper-tape': [PaperTapeStatus.noTape],
};

/**
 * Returns true if the program has asked to handle this status itself. A connect with no answer is never left to the
 * program, as it may still take effect.
 */
export function isOverridden({ override, status1, unanswered }: IoEntry, type: DeviceType): boolean {
  const isIn = (table: ByType): boolean => table[type]?.some((status) => hasStatus(status1, status)) ?? false;
  const isAlert = statusWord1.major.get(status1) === Major.dataAlert;
  if (unanswered) return false;
  if (override === 'deck') return isIn(DECK_STATUSES);
  if (override === 'parity') return isAlert && !isIn(NOT_PARITY);
  return override === 'all' || (override === 'alerts' && isAlert);
}
