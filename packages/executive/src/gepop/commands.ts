// What the operator can type.

import { ToDatanet } from '@gecos/ge600';
import { controlCalls, type DeviceSct, setTimeSharing } from '@gecos/ios';
import { spawn, type Task } from '@gecos/task';
import { ACCOUNTING_PREFIX, type ReelWanted, SCRATCH_PREFIX } from '../allocation/handlers.ts';
import { cancelJob } from '../jobs/run-job.ts';
import { testUnit } from '../programs/unit-test.ts';
import type { System } from '../system.ts';
import { callLines, queueLines, statusLines, timeLines } from './displays.ts';

/** The command cannot be done, for this reason. */
class Refusal extends Error {}

type Reply = string | string[];

interface Command {
  /** Its operands; one in brackets may be left out. */
  form: string;
  help: string;
  run(system: System, ...operands: string[]): Reply | Task<Reply>;
}

const COMMANDS: Record<string, Command> = {
  HELP: { form: '', help: 'THIS LIST', run: help },
  STATUS: { form: '', help: 'JOBS, UNITS AND WHAT WAITS FOR YOU', run: statusLines },
  QUEUES: { form: '', help: 'THE I/O QUEUE OF EACH CHANNEL', run: queueLines },
  TIME: { form: '', help: 'CHANNEL TIME BY TYPE OF DEVICE', run: timeLines },
  MOUNT: { form: 'UNIT [REEL]', help: 'HANG A REEL. ACCT IS A NEW ACCOUNTING REEL', run: mount },
  UNLOAD: { form: 'UNIT', help: 'TAKE THE REEL OFF A FREE HANDLER', run: unload },
  READY: { form: 'UNIT', help: 'CLEAR A JAM, LOAD PAPER, PUT IN SERVICE', run: ready },
  ABORT: { form: 'SNUMB [NO]', help: 'END A JOB. NO IS FOR A SNUMB THAT SEVERAL HAVE', run: abort },
  SWITCH: { form: '', help: 'CLOSE THE ACCOUNTING REEL AND START ANOTHER', run: switchReel },
  LINES: { form: '', help: 'THE CALLS ON THE DATANET-30S', run: callLines },
  CALLS: { form: 'ACCEPT/REFUSE/TERMINATE [UNIT]', help: 'LET CALLS IN, KEEP THEM OUT, OR END ALL', run: calls },
  TSS: { form: 'ON/OFF', help: 'ALLOW TIME-SHARING, OR END IT', run: timeSharing },
  TEST: { form: 'UNIT', help: 'TEST A UNIT', run: test },
};

export function obey(system: System, line: string, reply: (text: string) => void): void {
  function* attempt(): Task<Reply> {
    try {
      const result = interpret(system, line.split(/[ ,]+/).filter(Boolean));
      return typeof result === 'string' || Array.isArray(result) ? result : yield* result;
    } catch (error) {
      if (error instanceof Refusal) return error.message;
      throw error;
    }
  }
  spawn(attempt(), (result) => {
    for (const text of [result].flat()) reply(text);
  });
}

function interpret(system: System, [word = '', ...operands]: string[]): Reply | Task<Reply> {
  if (Object.hasOwn(COMMANDS, word)) {
    const { form, run } = COMMANDS[word];
    const forms = form.split(' ').filter(Boolean);
    const least = forms.filter((it) => !it.startsWith('[')).length;
    if (operands.length < least || operands.length > forms.length) throw new Refusal(`TYPE ${word} ${form}`);
    return run(system, ...operands);
  }
  const [choice, unit] = operands.length === 1 && system.ios.units.has(word) ? [operands[0], word] : [word];
  if (choice.length !== 1 || (!unit && operands.length > 0)) throw new Refusal(`${word} IS NOT A COMMAND. TYPE HELP`);
  if (!system.operator.answer(choice, unit)) throw new Refusal(`NO QUESTION HAS THE ANSWER ${choice}`);
  return [];
}

function help(): Reply {
  const lines = Object.entries(COMMANDS).map(([name, { form, help }]) => `${`${name} ${form}`.padEnd(18)} ${help}`);
  return [...lines, `${'[UNIT] R,A,X OR S'.padEnd(19)}ANSWER: RETRY, ABORT, EXCHANGE, RETURN STATUS`];
}

function unitNamed({ ios }: System, name: string): DeviceSct {
  const sct = ios.units.get(name)?.sct;
  if (!sct) throw new Refusal(`THERE IS NO UNIT ${name}`);
  return sct;
}

function handlerNamed(system: System, name: string): DeviceSct {
  const sct = unitNamed(system, name);
  if (sct.unit.description.type !== 'magnetic-tape') throw new Refusal(`${name} IS NOT A TAPE HANDLER`);
  return sct;
}

/** No job gets the unit while the operator has it. */
function* withFreeUnit<Result>({ peripherals, allocator }: System, sct: DeviceSct, work: Task<Result>): Task<Result> {
  if (peripherals.isAssigned(sct)) throw new Refusal(`${sct.unit.name} IS IN USE`);
  peripherals.assign(sct);
  const result = yield* allocator.meanwhile(work);
  peripherals.release(sct);
  return result;
}

function* mount(system: System, unit: string, reel?: string): Task<Reply> {
  const { operator, handlers, site } = system;
  const sct = handlerNamed(system, unit);
  if (reel !== undefined && !/^[A-Z0-9]{1,12}$/.test(reel)) throw new Refusal('A SERIAL IS 1 TO 12 LETTERS OR DIGITS');
  const request = operator.mounts.find((it) => it.sct === sct);
  const isAsAsked = request && (reel === undefined || reel === request.wanted.reel);
  if (request && !isAsAsked && request.wanted.reel !== SCRATCH_PREFIX) {
    throw new Refusal(`${unit} WAITS FOR ${request.wanted.reel}`);
  }
  const name = reel ?? SCRATCH_PREFIX;
  const feet = name === ACCOUNTING_PREFIX ? site.accounting.reelFeet : undefined;
  const given: ReelWanted = { reel: name, fresh: name === SCRATCH_PREFIX || name === ACCOUNTING_PREFIX, feet };
  const hang = handlers.hang(sct, isAsAsked ? request.wanted : given);

  if (request) operator.mounts.splice(operator.mounts.indexOf(request), 1);
  const error = yield* request ? hang : withFreeUnit(system, sct, hang);
  if (request && error !== undefined && !request.job?.isCancelled) operator.mounts.push(request);
  else request?.done(error);
  return error ?? `${unit} HAS ${handlers.reelOn(sct)?.serial}`;
}

function* unload(system: System, unit: string): Task<Reply> {
  const sct = handlerNamed(system, unit);
  return (yield* withFreeUnit(system, sct, system.handlers.takeOff(sct, false))) ?? `${unit} IS EMPTY`;
}

function* ready(system: System, unit: string): Task<Reply> {
  unitNamed(system, unit);
  const { error } = yield* system.room.act(unit, { do: 'ready' });
  if (error !== undefined) return error;
  system.outages.end(unit);
  system.operator.answer('R', unit);
  return `${unit} IS READY`;
}

function abort(system: System, snumb: string, number?: string): Reply {
  const named = system.jobs.active.filter((it) => it.snumb === snumb && (!number || `${it.number}` === number));
  const [job, ...others] = named.filter((it) => it.canBeCancelled || system.jobs.waitsForPunch(it));
  if (others.length > 0)
    throw new Refusal(`SEVERAL JOBS ARE ${snumb}. TYPE ABORT ${snumb} AND THE NO THAT STATUS GIVES`);
  if (!job)
    throw new Refusal(
      named.length > 0 ? `${snumb} IS ${named[0].report.state}` : `THERE IS NO JOB ${snumb} ${number ?? ''}`.trim(),
    );
  cancelJob(system, job);
  return [];
}

const CALL_OPERATIONS = new Map<string, number>([
  ['ACCEPT', ToDatanet.acceptCalls],
  ['REFUSE', ToDatanet.acceptNoMoreCalls],
  ['TERMINATE', ToDatanet.terminateAllCalls],
]);

function calls({ ios }: System, what: string, unit?: string): Reply {
  const operation = CALL_OPERATIONS.get(what);
  const datanets = ios.network?.datanets.filter(({ sct }) => !unit || sct.unit.name === unit) ?? [];
  if (operation === undefined) throw new Refusal(`TYPE CALLS ${COMMANDS.CALLS.form}`);
  if (datanets.length === 0) throw new Refusal(`THERE IS NO DATANET-30 ${unit ?? ''}`);
  for (const datanet of datanets) controlCalls(ios, datanet, operation);
  return datanets.map(({ sct }) => `${sct.unit.name} IS TO ${what} CALLS`);
}

function timeSharing({ ios }: System, state: string): Reply {
  if (state !== 'ON' && state !== 'OFF') throw new Refusal(`TYPE TSS ${COMMANDS.TSS.form}`);
  if (!ios.network) throw new Refusal('THERE IS NO DATANET-30');
  setTimeSharing(ios, state === 'ON');
  return `TIME-SHARING IS ${state}`;
}

function* switchReel({ ios }: System): Task<Reply> {
  if (!ios.accounting) throw new Refusal('THIS SITE KEEPS NO ACCOUNTS');
  yield* ios.accounting.switchOnRequest();
  return [];
}

/** A test touches no file and no line, so on a shared unit it can go on beside the jobs. */
function test(system: System, unit: string): Task<Reply> {
  const sct = unitNamed(system, unit);
  const isShared =
    sct.storage !== undefined ||
    sct.unit.description.type === 'datanet-30' ||
    sct.unit.description.type === 'typewriter';
  return isShared
    ? system.allocator.meanwhile(testUnit(system, sct))
    : withFreeUnit(system, sct, testUnit(system, sct));
}
