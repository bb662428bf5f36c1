// What the rest of GECOS asks of .MDNET: at a swap, at the end of an activity, and for the operator.

import { resumeChannel } from '../main/resume.ts';
import { endRequest, returnStatus } from '../main/status-return.ts';
import type { Program } from '../tables/io-tables.ts';
import { hangUp, matchInquiries, NO_TIME_SHARING, takeWaiting } from './lines.ts';
import { Mode } from './modes.ts';
import { type DatanetChannel, type Network, type RemoteIos, TIME_SHARING_NAME } from './tables.ts';

/** Changes the tables, if the site has any, and then starts whatever that has made ready. */
function change(ios: RemoteIos, section: (network: Network) => void): void {
  const { network } = ios;
  if (!network) return;
  network.gate.around(() => section(network));
  for (const { sct, lines, messages } of network.datanets)
    if (lines.size + messages.length > 0) resumeChannel(ios, sct);
}

/** Whether a program waits for terminals and nothing else, and no terminal is waiting for it. */
export function isSwappable({ network }: RemoteIos, program: Program): boolean {
  if (!network || !program.waiting || program.isBusy) return false;
  return !network.linesOf(program).some((line) => line.isInputOffered);
}

/** SWAP (EP10): a program is back in core. Connect a line that waits for it, and give it what ended meanwhile. */
export function noteSwappedIn(ios: RemoteIos, program: Program): void {
  change(ios, ({ undelivered }) => {
    ios.host.trace?.('SWAP', 'in-core', undefined);
    for (const entry of undelivered.filter((it) => it.program === program)) {
      undelivered.splice(undelivered.indexOf(entry), 1);
      returnStatus(ios, entry);
    }
    matchInquiries(ios);
  });
}

/** An activity is ending. It waits for no terminal from now on, and its lines wait for the rest of its output. */
export function closeLines(ios: RemoteIos, program: Program): void {
  change(ios, (network) => {
    let dropped = network.dropInquiry(program) ? 1 : 0;
    for (const line of network.linesOf(program)) {
      line.mode = Mode.waitForTermination;
      dropped += takeWaiting(line).length;
    }
    for (; dropped > 0; dropped--) endRequest(ios, program);
  });
}

/** Its I/O is over. The lines go back to Connect to Slave if `job` has another activity to come, or are hung up. */
export function releaseLines(ios: RemoteIos, program: Program, job?: object): void {
  change(ios, (network) => {
    for (const line of network.linesOf(program)) {
      line.program = undefined;
      line.keptFor = job;
      if (job) line.mode = Mode.connectToSlave;
      else hangUp(ios, line);
    }
    matchInquiries(ios);
  });
}

/** A job has ended without taking up the lines that were kept for it. */
export function dropKeptLines(ios: RemoteIos, job: object): void {
  change(ios, ({ stations }) => {
    for (const line of stations.values()) if (line.keptFor === job) hangUp(ios, line);
  });
}

export function setTimeSharing(ios: RemoteIos, isOn: boolean): void {
  change(ios, (network) => {
    network.isTimeSharingOn = isOn;
    for (const line of isOn ? [] : network.stations.values()) {
      if (line.name === TIME_SHARING_NAME && line.mode !== Mode.waitForTermination) hangUp(ios, line, NO_TIME_SHARING);
    }
  });
}

/** Accept calls, accept no more calls, or terminate all calls. */
export function controlCalls(ios: RemoteIos, datanet: DatanetChannel, operation: number): void {
  change(ios, () => {
    datanet.messages.push({ line: undefined, operation });
    if (datanet.hasStrayCalls) datanet.wantRead();
  });
}
