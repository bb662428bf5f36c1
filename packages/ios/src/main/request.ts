// INOS (EP5), which serves MME GEINOS and .GINOS. A select sequence is three words, or five:
//
//   command
//   ZERO  file code pointer, DCW pointer
//   second command                              after a seek, or a typewriter's write with a count of 2
//   ZERO  (not read), DCW pointer
//   ZERO  status pointer, courtesy call

import { commandWord, dcw, IocCommand, movesData, octal, recordCommand, toSigned, type Word } from '@gecos/ge600';
import { BadRequest } from '../aborts.ts';
import { isMultirecordCommand } from '../channels/common.ts';
import { placeLinked, placeRandom, spaceFile } from '../channels/storage/placement.ts';
import type { MassFile, Program } from '../tables/io-tables.ts';
import { type IoEntry, OVERRIDES } from '../tables/io-tables.ts';
import type { RequestAction } from '../tables/returns.ts';
import { assignEntry, countRequest, link } from './link.ts';
import { limitsOf, type Origin, requireFile, validDcwList, validPointer } from './pointers.ts';
import { returnStatus } from './status-return.ts';
import { logicalChannelOf, type MainIos } from './supervisor.ts';

/** The length in words of the select sequence, which the program skips; or the reason that the program cannot go on. */
export type RequestResult = 3 | 5 | 'no-entry' | 'aborted';

/**
 * INOS: validates a request, fills an I/O entry and links it. `sequence` is an offset to the LAL. A request from the
 * service area belongs to the system: it may use the reserve entries, and is not aborted with the program.
 */
export function requestIo(ios: MainIos, program: Program, sequence: number, origin: Origin): RequestResult {
  const entry = assignEntry(program, origin === 'service');
  if (!entry) return 'no-entry';
  entry.limits = limitsOf(program, origin);
  if (origin === 'slave') entry.sequence = sequence;
  entry.dontAbort = origin === 'service';
  try {
    return fillEntry(ios, entry, sequence, origin);
  } catch (error) {
    if (!(error instanceof BadRequest)) throw error;
    entry.state = 'open';
    ios.host.abort(program, error.code, error.message);
    return 'aborted';
  }
}

function fillEntry(ios: MainIos, entry: IoEntry, sequence: number, origin: Origin): 3 | 5 {
  const { core } = ios;
  const { program, limits } = entry;
  const at = validPointer(program, limits, sequence, 3, 'F0');
  const pat = requireFile(program, core.get(validPointer(program, limits, core.upper(at + 1), 1, 'K3')));
  entry.pat = pat;
  entry.sct = pat.sct;
  pat.requests++;

  const { module } = logicalChannelOf(ios, pat.sct);
  const command = core.get(at);
  const isForbidden = isMultirecordCommand(command) && !module.allowsMultirecord;
  const second = (): Word => core.get(validPointer(program, limits, sequence, 5, 'F0') + 2);
  const request: RequestAction = isForbidden ? { action: 'illegal' } : module.request(command, second, program);
  ios.host.trace?.('INOS', origin, entry);
  ios.host.trace?.(module.routines.request, request.action, entry);
  if (request.action === 'illegal') throw new BadRequest('K8', `${octal(command)} for ${pat.sct.unit.name}`);

  const length = request.action === 'write-then-read' || request.action === 'seek-then-transfer' ? 5 : 3;
  fillReturn(ios, entry, at + length - 1);
  const status = fillCommands(ios, entry, at, request);
  if (status === undefined) {
    if (pat.gespeced) entry.afterSpecial = pat.specialsSeen;
    pat.gespeced = false;
    link(ios, entry);
  } else {
    entry.status1 = status;
    countRequest(ios, entry);
    returnStatus(ios, entry);
  }
  return length;
}

function fillReturn({ core }: MainIos, entry: IoEntry, at: number): void {
  const { program, limits } = entry;
  if (core.upper(at) !== 0) {
    const status = validPointer(program, limits, core.upper(at), 2, 'K2');
    entry.statusPointer = status - program.lal;
    entry.override = OVERRIDES[-1 - toSigned(core.get(status))] ?? 'none';
  }
  if (core.lower(at) !== 0) entry.courtesyCall = validPointer(program, limits, core.lower(at), 1, 'K5') - program.lal;
}

/** Copies the commands and DCW pointers into the entry. Returns a status if the request needs no connect. */
function fillCommands({ core }: MainIos, entry: IoEntry, at: number, request: RequestAction): Word | undefined {
  const { program, limits } = entry;
  const listOf = (commandAt: number): ReturnType<typeof validDcwList> =>
    validDcwList(core, program, limits, core.lower(commandAt + 1));
  const take = (commandAt: number): void => {
    entry.command = mailboxImage(core.get(commandAt));
    if (!movesData(entry.command)) return;
    const list = listOf(commandAt);
    entry.firstDcw = list.first;
    entry.nextDcw = list.address + 1;
  };
  const file = (): MassFile => {
    if (!entry.pat?.file) throw new BadRequest('K6', 'the file has no space on the unit');
    return entry.pat.file;
  };

  if (request.action === 'space') return spaceFile(file(), request.records);
  if (request.action === 'seek-then-transfer') {
    take(at + 2);
    if (!file().random) return placeLinked(core, entry, file());
    const { first } = listOf(at);
    const address = limits.lower + dcw.address.get(first);
    if (dcw.tally.get(first) !== 1 || address >= limits.upper) {
      throw new BadRequest('K4', "a seek's DCW must point at one word in the program's memory");
    }
    placeRandom(core, entry, file(), core.get(address));
    return undefined;
  }

  take(at);
  if (request.action === 'force-override') entry.override = 'all';
  if (request.action === 'write-then-read') {
    entry.secondCommand = mailboxImage(core.get(at + 2));
    entry.secondList = listOf(at + 2).address;
  }
  return undefined;
}

/** Returns the command without the fields that STIO fills: the device, the channel, and the count of a dual command. */
function mailboxImage(command: Word): Word {
  if (commandWord.ioc.get(command) === IocCommand.record) return recordCommand(commandWord.opcode.get(command));
  return commandWord.channel.set(commandWord.device.set(command, 0), 0);
}
