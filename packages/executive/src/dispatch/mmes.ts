// The fault processor: a slave program's MMEs.

import { BLOCK_WORDS, dcw, octal, statusWord1, twoCharacters } from '@gecos/ge600';
import {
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
import type { Task } from '@gecos/task';
import type { System } from '../system.ts';
import { fileAddress } from './file-address.ts';
import { Fcb, Mme, MORE_LINKS } from './mme-numbers.ts';
import type { Process } from './process.ts';

/** `wait` leaves the program out of the dispatcher's queue until one of its requests ends. */
type Served = 'go-on' | 'wait' | Task;

type Handler = (system: System, process: Process, parameters: number) => Served;

const ALLOWED_IN_CALL: readonly number[] = [Mme.GEINOS, Mme.GEENDC, Mme.GESPEC, Mme.GESYOT, Mme.GEROUT];

export function serveMme(system: System, process: Process, number: number, parameters: number): Served {
  const handler = HANDLERS[number];
  if (!handler) return abort(process, 'I1', `MME ${number}`);
  if (process.program.isInCall && !ALLOWED_IN_CALL.includes(number)) return abort(process, 'I2', `MME ${number}`);
  return handler(system, process, parameters);
}

function abort(process: Process, code: string, detail: string): Served {
  process.end({ code, detail });
  return 'wait';
}

function goOn(process: Process, words = 0): Served {
  process.code.skip(words);
  return 'go-on';
}

const HANDLERS: Record<number, Handler | undefined> = {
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
  [Mme.GEFADD](_system, process) {
    const pat = findFile(process.program, process.code.q);
    [process.code.a, process.code.q] = pat ? fileAddress(pat) : [0, 0];
    return goOn(process);
  },
  [Mme.GEMORE]: giveMoreLinks,
  [Mme.GESYOT]: collectOutput,
  [Mme.GEFINI](_system, process) {
    process.end();
    return 'wait';
  },
  [Mme.GEBORT]: (_system, process) => abort(process, twoCharacters(process.code.q), ''),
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
  const willFree = ({ courtesyCall, dontAbort, remote, state }: IoEntry): boolean =>
    courtesyCall ? remote?.input !== undefined && state !== 'courtesy-call' : !dontAbort;
  const canFree = program.entriesInUse().some(willFree);
  return canFree ? 'wait' : abort(process, 'K9', 'a courtesy call needs one, and all wait for courtesy calls');
}

/** GEMORE, for links: the return is to MME+2 if they are refused, and to MME+3 if they are granted. */
function giveMoreLinks({ space }: System, process: Process, parameters: number): Served {
  const { memory, program, code } = process;
  if (parameters >= memory.length) return abort(process, 'F0', "GEMORE's parameter");
  const file = findFile(program, code.q)?.file;
  const isGranted = memory.upper(parameters) === MORE_LINKS && file && space.grow(file, memory.lower(parameters));
  return goOn(process, isGranted ? 2 : 1);
}

function collectOutput(_system: System, process: Process, parameters: number): Served {
  const { memory, sysout } = process;
  const fcb = parameters < memory.length ? memory.upper(parameters) : 0;
  if (!sysout || fcb + Fcb.fileCode < 0 || fcb + Fcb.dcwPointer >= memory.length) {
    return abort(process, 'SY', `no file control block at ${octal(fcb, 6)}`);
  }
  const code = memory.get(fcb + Fcb.fileCode);
  if (findFile(process.program, code)) return abort(process, 'SY', `file ${twoCharacters(code)} is not SYSOUT`);
  const pointer = memory.lower(fcb + Fcb.dcwPointer);
  const { address, tally } = dcw.unpack(pointer < memory.length ? memory.get(pointer) : 0);
  const [from, to] = [pointer + Fcb.firstRecordAfterDcw, address + tally];
  if (pointer >= memory.length || to > memory.length || Math.max(tally, to - from) > BLOCK_WORDS) {
    return abort(process, 'SY', `the buffer must be in memory, and of ${BLOCK_WORDS} words at most`);
  }
  memory.set(fcb + Fcb.status, statusWord1.sync.of(1));
  process.code.skip(1);
  return sysout.collect(from, to);
}
