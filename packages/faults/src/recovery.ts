// How a strike was recovered, told from the events that followed it.

import { DatanetStatus, type DeviceType, ReaderStatus, TapeOp, TapeStatus } from '@gecos/devices';
import { commandWord, hasStatus, isReady, Major, type Status, statusWord1 } from '@gecos/ge600';
import type { InterruptEvent, MachineEvent, RoutineEvent } from '@gecos/trace';

/** One request, until it has its status. */
interface RequestUpset {
  what: 'request';
  request: number;
  unit: string;
  type: DeviceType;
  /** Its last status is one that it could have had without any fault. */
  isOrdinary: boolean;
}

/** What a strike has upset, and so which events belong to its story. */
export type Upset =
  | RequestUpset
  /** One unit's connect, until its interrupt. */
  | { what: 'connect'; unit: string }
  /** All these units, until whoever made the outage ends the story. */
  | { what: 'process'; units: readonly string[] };

interface Step {
  words?: string;
  isLast?: boolean;
}

export const UNHARMED = 'nothing had to be repeated';

const GIVEN_STATUS = 'the program was given the status';

/** Beside ready and end of file. */
const ORDINARY_STATUSES: Partial<Record<DeviceType, readonly Status[]>> = {
  'card-reader': [ReaderStatus.lastBatch, ReaderStatus.hopperEmpty],
  'magnetic-tape': [TapeStatus.blankTape],
  'datanet-30': [DatanetStatus.intermediate],
};

const TRANSPORT: Record<string, string | undefined> = {
  'connect-resent': 'the processor repeated its connect',
  'action-resent': "the processor repeated the operator's action",
  'stale-interrupt': 'a late or doubled interrupt was dropped',
};

const TAPE_MOVES: Record<number, string | undefined> = {
  [TapeOp.backRecord]: 'GEPR backspaced',
  [TapeOp.erase]: 'GEPR erased the bad spot',
};

const VERDICTS: Record<string, string | undefined> = { reissue: 'GEPR reissued the request', abort: 'GEPR gave up' };

/** How the story begins of a request whose interrupt says that a fault of this kind struck it. */
export function requestOpening(
  interrupt: InterruptEvent,
  type: DeviceType,
  kind: string,
): { upset: Upset; steps: string[]; otherwise: string } {
  const { request, unit } = interrupt;
  const isOrdinary = hasOrdinaryStatus(interrupt, type);
  return {
    upset: { what: 'request', request, unit, type, isOrdinary },
    // A lost interrupt is heard of only in the answer to its reissue.
    steps: kind === 'lost-interrupt' ? ['GEPR reissued the connect'] : [],
    otherwise: kind === 'bad-icm' ? '.MDNET had the ICM sent again' : isOrdinary ? UNHARMED : GIVEN_STATUS,
  };
}

function hasOrdinaryStatus({ status1 }: InterruptEvent, type: DeviceType): boolean {
  if (status1 === undefined) return false;
  if (isReady(status1) || statusWord1.major.get(status1) === Major.endOfFile) return true;
  return ORDINARY_STATUSES[type]?.some((status) => hasStatus(status1, status)) ?? false;
}

/** What an event adds to a story. It keeps the upset up to date. */
export function stepOf(upset: Upset, event: MachineEvent): Step {
  if (upset.what === 'request') return requestStep(upset, event);
  const units = upset.what === 'connect' ? [upset.unit] : upset.units;
  if (!('unit' in event) || !units.includes(event.unit ?? '')) return {};
  if (event.event === 'transport') return { words: TRANSPORT[event.step] };
  if (event.event !== 'interrupt') return {};
  return event.kind === 'lost' ? { words: 'GEPR took the lost interrupt' } : { isLast: upset.what === 'connect' };
}

function requestStep(upset: RequestUpset, event: MachineEvent): Step {
  const { request, unit, type } = upset;
  if (event.event === 'routine') return event.request === request ? routineStep(upset, event) : {};
  if (event.event === 'interrupt' && event.request === request) upset.isOrdinary = hasOrdinaryStatus(event, type);
  if (event.event === 'action' && event.unit === unit && event.action === 'ready') {
    return { words: `the operator ${event.isDone ? 'readied' : 'could not ready'} ${unit}` };
  }
  if (event.event !== 'connect') return {};
  if (event.request === request) return event.unit === unit ? {} : { words: `the reel went on to ${event.unit}` };
  const isOnReel = type === 'magnetic-tape' && event.unit === unit;
  return isOnReel ? { words: TAPE_MOVES[commandWord.opcode.get(event.commands[0])] } : {};
}

function routineStep({ isOrdinary }: RequestUpset, { routine, outcome }: RoutineEvent): Step {
  // .MDNET's own entry never gets a status, so its story ends with the next good exchange, or when GEPR gives up.
  if (routine === 'RHNDLR') return { isLast: outcome === 'release-channel' };
  if (routine === 'GP12') return { words: VERDICTS[outcome], isLast: outcome !== 'reissue' };
  if (routine === 'GEEPR' && outcome === 'continued') return { words: '.MDNET let the DATANET-30 time out' };
  if (/^GP\d+$/.test(routine)) return { words: VERDICTS[outcome] };
  if (routine === 'TYPER') return { words: 'TYPER reissued the read' };
  if (routine === 'ABTIO' && outcome !== 'spared') return { words: 'the program was aborted', isLast: true };
  if (routine === 'GSTRT') return { words: isOrdinary ? undefined : GIVEN_STATUS, isLast: true };
  return { isLast: routine === 'STRET' };
}
