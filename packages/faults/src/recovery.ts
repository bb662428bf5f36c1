// How a strike was recovered, told from the events that followed it.

import { commandWord, TapeOp } from '@gecos/ge600';
import type { MachineEvent, RoutineEvent } from '@gecos/trace';

/** What a strike has upset, and so which events belong to its story. */
export type Upset =
  /** One request, until it has its status. */
  | { what: 'request'; request: number; unit: string; isTape: boolean }
  /** One unit's connect, until its interrupt. */
  | { what: 'connect'; unit: string }
  /** All these units, until whoever made the outage ends the story. */
  | { what: 'process'; units: readonly string[] };

export interface Step {
  words?: string;
  isLast?: boolean;
}

export const REISSUED = 'GEPR reissued the connect';
export const UNHARMED = 'nothing had to be repeated';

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

export function stepOf(upset: Upset, event: MachineEvent): Step {
  if (upset.what === 'request') return requestStep(upset, event);
  const units = upset.what === 'connect' ? [upset.unit] : upset.units;
  if (!('unit' in event) || !units.includes(event.unit ?? '')) return {};
  if (event.event === 'transport') return { words: TRANSPORT[event.step] };
  if (event.event !== 'interrupt') return {};
  return event.kind === 'lost' ? { words: 'GEPR took the lost interrupt' } : { isLast: upset.what === 'connect' };
}

function requestStep({ request, unit, isTape }: Extract<Upset, { what: 'request' }>, event: MachineEvent): Step {
  if (event.event === 'routine') return event.request === request ? routineStep(event) : {};
  if (event.event === 'action' && event.unit === unit && event.action === 'ready') {
    return { words: `the operator ${event.isDone ? 'readied' : 'could not ready'} ${unit}` };
  }
  if (event.event !== 'connect') return {};
  if (event.request === request) return event.unit === unit ? {} : { words: `the reel went on to ${event.unit}` };
  return isTape && event.unit === unit ? { words: TAPE_MOVES[commandWord.opcode.get(event.commands[0])] } : {};
}

function routineStep({ routine, outcome }: RoutineEvent): Step {
  if (/^GP\d+$/.test(routine)) return { words: VERDICTS[outcome] };
  if (routine === 'TYPER') return { words: 'TYPER reissued the read' };
  if (routine === 'ABTIO' && outcome !== 'spared') return { words: 'the program was aborted', isLast: true };
  if (routine === 'GSTRT') return { words: 'the program was given the status', isLast: true };
  return { isLast: routine === 'STRET' };
}
