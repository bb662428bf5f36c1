// STIO and its other entry points, which issue connects. Each is entered with .CRQGT shut, and opens it.

import { StorageOp } from '@gecos/devices';
import {
  cardPunchCommand,
  commandWord,
  DUAL_COUNT,
  halves,
  packListMailbox,
  readAhead,
  recordCommand,
  type Word,
} from '@gecos/ge600';
import { storageOf } from '../channels/storage/seek.ts';
import { isSimulated } from '../channels/unit-record.ts';
import type { LogicalChannel, TrueChannel } from '../tables/channel.ts';
import { canStart, firstInLine } from '../tables/eligibility.ts';
import { type IoEntry, NOT_GESPECED } from '../tables/io-tables.ts';
import type { MainIos } from './supervisor.ts';

/** STIO: on each free true channel of a logical channel, connects the entry that the channel module selects. */
export function startIo(ios: MainIos, channel: LogicalChannel): void {
  ios.gates.queues.check();
  for (const path of channel.paths) {
    if (path.entry || channel.queue.length === 0) continue;
    const selection = channel.module.select(channel);
    const entry = 'entry' in selection ? selection.entry : undefined;
    ios.host.trace?.(channel.module.routines.select, selection.action, entry);
    switch (selection.action) {
      case 'general':
      case 'multirecord': {
        const first = firstInLine(channel).at(0);
        if (first) connectEntry(ios, path, first);
        break;
      }
      case 'start':
        connectEntry(ios, path, selection.entry);
        break;
      case 'seek':
        connect(ios, path, selection.entry, recordCommand(StorageOp.seek));
        break;
      case 'transfer':
        connect(ios, path, selection.entry, selection.entry.command);
        break;
    }
  }
  ios.gates.queues.open();
}

/** STIOM: connects the next record of a simulated multirecord command. The entry still holds the channel. */
export function connectNextRecord(ios: MainIos, path: TrueChannel, entry: IoEntry): void {
  ios.host.trace?.('STIOM', 'connect', entry);
  connectEntry(ios, path, entry);
  ios.gates.queues.open();
}

/** TYPER: connects a typewriter's read again. The entry still holds the channel. */
export function connectReread(ios: MainIos, path: TrueChannel, entry: IoEntry): void {
  ios.host.trace?.('TYPER', 'connect', entry);
  connect(ios, path, entry, entry.command);
  ios.gates.queues.open();
}

/** STGPC: connects an entry that was waiting for a special interrupt. If the channel is busy, STIO starts it later. */
export function connectGespeced(ios: MainIos, channel: LogicalChannel): void {
  const entry = channel.queue.find((it) => it.afterSpecial !== NOT_GESPECED && canStart(it));
  const path = channel.paths.find((it) => !it.entry);
  if (entry && path) {
    ios.host.trace?.('STGPC', 'connect', entry);
    connectEntry(ios, path, entry);
  }
  ios.gates.queues.open();
}

function connectEntry(ios: MainIos, path: TrueChannel, entry: IoEntry): void {
  const { command, secondCommand, placement } = entry;
  if (placement) {
    connect(ios, path, entry, storageOf(entry.sct).seek, command);
  } else if (secondCommand) {
    connect(ios, path, entry, commandWord.count.set(command, DUAL_COUNT), secondCommand);
  } else if (isSimulated(path.logical, entry)) {
    const oneRecord = path.logical.module.type === 'card-punch' ? cardPunchCommand : recordCommand;
    connect(ios, path, entry, oneRecord(commandWord.opcode.get(command)));
  } else {
    connect(ios, path, entry, command);
  }
}

/** Loads the mailboxes and issues the connect. Only here is a logical device resolved to a unit and a channel. */
function connect(ios: MainIos, path: TrueChannel, entry: IoEntry, first: Word, second: Word = first): void {
  ios.gates.queues.check();
  const { unit } = entry.sct;
  const route = commandWord.device.of(unit.description.device) + commandWord.channel.of(path.number);
  const mailboxes = {
    primary: first + route,
    firstDcw: entry.firstDcw,
    list: packListMailbox(entry.nextDcw, entry.limits),
    second: second + route,
    operand: entry.placement ? entry.placement.seek : halves(entry.secondList, 0),
  };
  const { steps, extract } = readAhead(ios.core, mailboxes);
  entry.steps = steps;
  entry.state = 'in-transmission';
  entry.sct.holder = entry;
  path.entry = entry;
  unit.connects++;
  ios.host.trace?.('STIO', 'connect', entry);
  ios.host.connect({
    unit: unit.name,
    channel: path,
    mailboxes,
    readAhead: extract,
    isRepeat: entry.unanswered,
    lostInterruptMs: path.logical.module.lostInterruptMs,
  });
}
