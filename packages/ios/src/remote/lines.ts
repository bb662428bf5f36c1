// What becomes of a line and its requests. Nothing here starts any I/O, so it can all be done with .CRD30 shut.

import { Bcd, escapedBcd, packAscii, packCodes, speaksBcd, ToDatanet, Words } from '@gecos/ge600';
import { unlink } from '../main/link.ts';
import { endRequest, returnStatus } from '../main/status-return.ts';
import { logicalChannelOf } from '../main/supervisor.ts';
import type { Program } from '../tables/io-tables.ts';
import { Mode } from './modes.ts';
import {
  datanetOf,
  geroutWord,
  type InputEvent,
  type Line,
  LineStatus,
  networkOf,
  type OutputEvent,
  type RemoteEntry,
  type RemoteIos,
  TIME_SHARING_NAME,
} from './tables.ts';

/** Gives an unlinked request its status, now or when its program is back in core. */
export function complete(ios: RemoteIos, entry: RemoteEntry, status: number): void {
  entry.status1 = status;
  entry.status2 = 0;
  if (entry.program.isSwapped) {
    networkOf(ios).undelivered.push(entry);
    ios.host.enableProgram(entry.program);
  } else {
    returnStatus(ios, entry);
  }
}

/** A break is told once, with the next status. */
export function takeBreak(line: Line): number {
  const bit = line.hasBreak ? LineStatus.break : 0;
  line.hasBreak = false;
  return bit;
}

/** Takes the requests that wait on a line off it. */
export function takeWaiting(line: Line): RemoteEntry[] {
  const waiting = [line.draining, line.takeReading()].filter((entry) => entry !== undefined);
  line.draining = undefined;
  return waiting;
}

export function tellInput(ios: RemoteIos, kind: InputEvent['kind'], line: Line, words = 0): void {
  const network = networkOf(ios);
  network.input.push({ kind, line, words });
  ios.host.enableProgram(network.programs.input);
}

export function tellOutput(ios: RemoteIos, kind: OutputEvent['kind'], line: Line, word = 0): void {
  const network = networkOf(ios);
  network.output.push({ kind, line, word });
  ios.host.enableProgram(network.programs.output);
}

/** Every request for the line ends with the disconnect status, and its program has it no more. */
function failRequests(ios: RemoteIos, line: Line): void {
  const { queue } = logicalChannelOf(ios, line.datanet.sct);
  const { departed } = networkOf(ios);
  if (line.program && !line.isBusy) departed.set(line.program, new Set(departed.get(line.program)).add(line.station));
  // One that GEPR has reissued must still be connected, for the channel to stay in step.
  const queued = queue.filter(
    (it: RemoteEntry) => it.remote?.line === line && it.state === 'linked' && it.sct.stoppedBy !== it,
  );
  for (const entry of queued) ios.gates.queues.around(() => unlink(ios, entry, 'building'));
  for (const entry of [...takeWaiting(line), ...queued]) finishWrite(ios, entry, LineStatus.disconnected);
  if (line.program) ios.host.dispatch(line.program);
  line.program = undefined;
}

/** Remote GEIN's buffer is free when it has answered a block, whether or not the station heard. */
export function noteBuffer(ios: RemoteIos, { program, sct, remote }: RemoteEntry): void {
  const { input } = datanetOf(ios, sct);
  if (!input || program !== networkOf(ios).programs.input) return;
  input.buffer = remote?.input ?? input.buffer;
  input.isFree = input.buffer !== undefined;
}

export function finishWrite(ios: RemoteIos, entry: RemoteEntry, status: number): void {
  noteBuffer(ios, entry);
  complete(ios, entry, status);
}

export function disconnect(ios: RemoteIos, line: Line): void {
  const network = networkOf(ios);
  const { datanet, mode } = line;
  network.gate.check();
  if (datanet.lines.get(line.number) !== line) return;
  line.mode = Mode.disconnect;
  datanet.lines.delete(line.number);
  network.stations.delete(line.station);
  datanet.messages = datanet.messages.filter((it) => it.line !== line);
  failRequests(ios, line);
  if (mode === Mode.remoteGein) tellInput(ios, 'disconnect', line);
  if (mode === Mode.geout || mode === Mode.abortRequest) tellOutput(ios, 'disconnect', line);
}

/** A line of text, or none, as a terminal takes it. */
export function terminalText({ terminal }: Line, text: string): Words {
  if (!speaksBcd(terminal)) return packAscii(new TextEncoder().encode(text && `\r\n${text}\r\n`));
  return text ? packCodes([...escapedBcd(text), Bcd.escape, 1], Bcd.ignore) : new Words(1);
}

/** No ICM disconnects one line, so final output on a terminal's line is taken to mean that. */
export function hangUp(ios: RemoteIos, line: Line, text = ''): void {
  failRequests(ios, line);
  line.mode = Mode.waitForTermination;
  line.keptFor = undefined;
  line.datanet.messages.push({ line, operation: ToDatanet.acceptFinalOutput, data: terminalText(line, text) });
}

export const NO_TIME_SHARING = 'TIME-SHARING IS NOT AVAILABLE';

const REMATCH_MICROS = 100_000;

/**
 * A program names a line by its station ID alone. So while it may be at work for a caller who has left, a new caller with
 * that ID would get what was meant for the old one, and has to wait until the program is told or has nothing to do.
 */
function mayConnect(ios: RemoteIos, line: Line, program: Program): boolean {
  const network = networkOf(ios);
  if (line.keptFor) return line.keptFor === program.job;
  if (!network.departed.get(program)?.has(line.station) || (program.waiting && !program.isBusy)) return true;
  if (!network.isRematchDue) {
    network.isRematchDue = true;
    ios.host.after(REMATCH_MICROS, () => {
      network.isRematchDue = false;
      network.gate.around(() => matchInquiries(ios));
    });
  }
  return false;
}

/** Connects each remote inquiry to the terminal that has waited longest for its name. */
export function matchInquiries(ios: RemoteIos): void {
  const network = networkOf(ios);
  network.gate.check();
  for (const { program, name, pointer } of [...network.inquiries]) {
    const line = [...network.stations.values()].find(
      (it) => it.mode === Mode.connectToSlave && it.name === name && mayConnect(ios, it, program),
    );
    if (line && program.isSwapped) ios.host.enableProgram(program);
    if (!line || program.isSwapped) continue;
    network.dropInquiry(program);
    network.departed.get(program)?.delete(line.station);
    line.mode = name === TIME_SHARING_NAME ? Mode.timeSharing : Mode.directAccess;
    line.program = program;
    line.keptFor = undefined;
    const at = program.lal + pointer;
    ios.core.set(at, geroutWord.station.set(ios.core.get(at), line.station));
    endRequest(ios, program);
  }
}
