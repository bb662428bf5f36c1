// .MRGIN, remote GEIN, receives decks from stations. It has one buffer for each DATANET-30, and appends each block to a
// file for its line, so any number of lines can send at once. A complete deck is queued for GEIN.

import { StorageOp } from '@gecos/devices';
import type { OperatorConsole } from '@gecos/executive';
import {
  BLOCK_WORDS,
  bci,
  dualCommand,
  halves,
  iotd,
  isReady,
  readBlock,
  recordCommand,
  twoCharacters,
} from '@gecos/ge600';
import { assignFile, FileRequest, type GeneratorSlave, type SlaveRoutine, sleep } from '@gecos/gefrc';
import {
  Gerout,
  type InputEvent,
  type Ios,
  type Line,
  type MassFile,
  MessageCode,
  Mode,
  networkOf,
  type Program,
  recordsIn,
} from '@gecos/ios';
import { GeroutRequest } from './gerout-request.ts';
import type { Stations } from './stations.ts';

const FILE = 'DK';

/**
 * The reasons for "terminate input": the discs are full, a disc error, too many decks waiting, or a malformed block.
 */
type Reason = 'DSK' | 'ERR' | 'FUL' | 'FMT';

export const remoteGeinWords = (datanets: number): number => 128 + datanets * (1 + BLOCK_WORDS);

interface RemoteGeinDependencies {
  ios: Ios;
  console: OperatorConsole;
  stations: Stations;
}

export function* remoteGein(deps: RemoteGeinDependencies, slave: GeneratorSlave, program: Program): SlaveRoutine {
  const { stations, console } = deps;
  const network = networkOf(deps.ios);
  const lists = network.datanets.map(() => slave.reserve(1 + BLOCK_WORDS));
  const request = new FileRequest(slave, FILE);
  const call = new GeroutRequest(slave);
  const files = new Map<Line, MassFile>();

  function* spool({ kind, line, words }: InputEvent, list: number): SlaveRoutine<Reason | undefined> {
    if (!readBlock(slave.memory, list + 1, words)) return 'FMT';
    const file = files.get(line) ?? stations.createFile();
    if (!file) return 'DSK';
    files.set(line, file);
    if (file.position === recordsIn(file) && !stations.grow(file)) return 'DSK';
    assignFile(program, FILE, file);
    slave.memory.set(list, iotd(list + 1, words));
    if (!isReady(yield* request.perform(dualCommand(StorageOp.seek), list, recordCommand(StorageOp.write), list)))
      return 'ERR';
    if (kind === 'block') return undefined;
    if (!(yield* stations.sync(file))) return 'ERR';
    if (!stations.queue(line.station, file, line)) return 'FUL';
    files.delete(line);
    return undefined;
  }

  for (;;) {
    yield* sleep(program, () => network.input.length > 0);
    const [event] = network.input.splice(0, 1);
    const { kind, line } = event;
    const index = network.datanets.indexOf(line.datanet);
    const reason = kind === 'block' || kind === 'last-block' ? yield* spool(event, lists[index]) : undefined;
    const partial = (reason || kind === 'disconnect') && files.get(line);
    if (partial) {
      stations.release(partial);
      files.delete(line);
    }
    if (reason) console.tell(MessageCode.remoteGein, `*TRM STATION ${twoCharacters(line.station)} ${reason}`);

    if (kind !== 'disconnect') {
      // Check the line's mode: if this call has ended, another may have its station ID, and that call's input must
      // continue.
      const isOver = line.mode === Mode.remoteGein && (reason || kind === 'last-block');
      const operation = isOver ? (reason ? Gerout.terminateInput : Gerout.lastInputAccepted) : Gerout.inputAccepted;
      slave.q = halves(reason ? bci(reason).upper(0) : 0, index);
      yield* call.perform(operation, line.station, operation === Gerout.inputAccepted ? lists[index] + 1 : 0);
    }
    const isSending = (it: Line): boolean => it.mode === Mode.remoteGein;
    if (![...line.datanet.lines.values()].some(isSending)) yield* call.start(Gerout.unlinkInput, 0, index);
  }
}
