// The fault processor: a slave program's MMEs. Those of IOS, and of the program's end, are here.

import { MME_NAMES, twoCharacters } from '@gecos/ge600';
import {
  asksForInput,
  awaitEntry,
  endCourtesyCall,
  findFile,
  type IoEntry,
  relinquish,
  requestIo,
  requestRemote,
  requestSpecial,
  roadblock,
} from '@gecos/ios';
import type { System } from '../system.ts';
import { abort, goOn, type MmeTable, type Served } from './mme-handler.ts';
import { Mme } from './mme-numbers.ts';
import type { Process } from './process.ts';
import { SERVICE_MMES } from './service-mmes.ts';

const ALLOWED_IN_CALL: readonly number[] = [
  Mme.GEINOS,
  Mme.GELAPS,
  Mme.GEENDC,
  Mme.GESPEC,
  Mme.GETIME,
  Mme.GESYOT,
  Mme.GEROUT,
];

export function serveMme(system: System, process: Process, number: number, parameters: number): Served {
  const handler = HANDLERS[number];
  const name = MME_NAMES[number];
  if (!handler)
    return abort(process, 'I1', name ? `this GECOS does not serve MME ${name}` : `there is no MME ${number}`);
  if (process.program.isInCall && !ALLOWED_IN_CALL.includes(number)) return abort(process, 'I2', `MME ${name}`);
  return handler(system, process, parameters);
}

const HANDLERS: MmeTable = {
  ...SERVICE_MMES,
  [Mme.GEINOS]: (system, process, sequence) =>
    afterRequest(system, process, requestIo(system.ios, process.program, sequence, 'slave')),
  [Mme.GEROUT]: (system, process, sequence) =>
    afterRequest(system, process, requestRemote(system.ios, process.program, sequence, process.code.q)),
  [Mme.GEROAD]({ ios }, process) {
    roadblock(ios, process.program);
    return goOn(process);
  },
  [Mme.GERELC]({ ios }, process) {
    relinquish(ios, process.program);
    return goOn(process);
  },
  [Mme.GEENDC]({ ios }, process) {
    if (!process.program.isInCall) return abort(process, 'I6', '');
    endCourtesyCall(ios, process.program);
    process.code.leaveCall();
    return 'go-on';
  },
  [Mme.GESPEC]({ ios, operator }, process) {
    process.code.a = requestSpecial(ios, process.program, process.code.q);
    const pat = findFile(process.program, process.code.q);
    if (pat?.gespeced && !process.program.essential) operator.expectButton(process, pat);
    return goOn(process);
  },
  [Mme.GEFINI](_system, process) {
    process.end();
    return 'wait';
  },
  [Mme.GEBORT](_system, process) {
    process.end({ code: twoCharacters(process.code.q), detail: '', isOwn: true });
    return 'wait';
  },
};

/** With no I/O entry free, the MME is left to be raised again. */
function afterRequest({ ios }: System, process: Process, requested: number | 'no-entry' | 'aborted'): Served {
  const { program } = process;
  if (requested === 'aborted') return 'wait';
  if (requested !== 'no-entry') return goOn(process, requested);
  if (!program.isInCall) {
    awaitEntry(ios, program);
    return 'go-on';
  }
  // An entry with a courtesy call stays in use until that is paid, which cannot be before this one ends.
  // Only a request for a terminal's input gives its entry back sooner.
  const willFree = (entry: IoEntry): boolean =>
    entry.courtesyCall ? asksForInput(entry) && entry.state !== 'courtesy-call' : !entry.dontAbort;
  const canFree = program.entriesInUse().some(willFree);
  return canFree ? 'wait' : abort(process, 'K9', 'a courtesy call needs one, and all wait for courtesy calls');
}
