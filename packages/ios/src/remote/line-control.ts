// The calls that the rest of GECOS makes to .MDNET: at a swap, at the end of an activity, and for operator commands.

import { resumeChannel } from '../main/resume.ts';
import { endRequest, returnStatus } from '../main/status-return.ts';
import type { Program } from '../tables/io-tables.ts';
import { hangUp, matchInquiries, NO_TIME_SHARING, takeWaiting } from './lines.ts';
import { Mode } from './modes.ts';
import { type DatanetChannel, type Network, type RemoteIos, TIME_SHARING_NAME } from './tables.ts';

/** Runs `section` with .CRD30 shut, and then starts any I/O that it made ready. Does nothing without a DATANET-30. */
function changeTables(ios: RemoteIos, section: (network: Network) => void): void {
  const { network } = ios;
  if (!network) return;
  network.gate.around(() => section(network));
  for (const { sct, lines, messages } of network.datanets)
    if (lines.size + messages.length > 0) resumeChannel(ios, sct);
}

/** Whether a program waits only for terminals, and none of them has input ready for it. */
export function isSwappable({ network }: RemoteIos, program: Program): boolean {
  if (!network || !program.waiting || program.isBusy) return false;
  return !network.linesOf(program).some((line) => line.isInputOffered);
}

/** SWAP (EP10): for a program that is back in core, returns the statuses held for it, and connects a waiting line. */
export function noteSwappedIn(ios: RemoteIos, program: Program): void {
  changeTables(ios, ({ undelivered }) => {
    ios.host.trace?.('SWAP', 'in-core', undefined);
    for (const entry of undelivered.filter((it) => it.program === program)) {
      undelivered.splice(undelivered.indexOf(entry), 1);
      returnStatus(ios, entry);
    }
    matchInquiries(ios);
  });
}

/**
 * Called as an activity ends. Drops its waits on terminals, and keeps its lines until the rest of its output is sent.
 */
export function closeLines(ios: RemoteIos, program: Program): void {
  changeTables(ios, (network) => {
    let dropped = network.dropInquiry(program) ? 1 : 0;
    for (const line of network.linesOf(program)) {
      line.mode = Mode.waitForTermination;
      dropped += takeWaiting(line).length;
    }
    for (; dropped > 0; dropped--) endRequest(ios, program);
  });
}

/**
 * Called when an ending activity's I/O is over. If `job` is given, it has another activity, and the lines wait for that
 * in Connect to Slave mode. Otherwise they are hung up.
 */
export function releaseLines(ios: RemoteIos, program: Program, job?: object): void {
  changeTables(ios, (network) => {
    for (const line of network.linesOf(program)) {
      line.program = undefined;
      line.keptFor = job;
      if (job) line.mode = Mode.connectToSlave;
      else hangUp(ios, line);
    }
    matchInquiries(ios);
  });
}

/** Hangs up the lines that were kept for a job's next activity, when the job ends without using them. */
export function dropKeptLines(ios: RemoteIos, job: object): void {
  changeTables(ios, ({ stations }) => {
    for (const line of stations.values()) if (line.keptFor === job) hangUp(ios, line);
  });
}

export function setTimeSharing(ios: RemoteIos, isOn: boolean): void {
  changeTables(ios, (network) => {
    network.isTimeSharingOn = isOn;
    for (const line of isOn ? [] : network.stations.values()) {
      if (line.name === TIME_SHARING_NAME && line.mode !== Mode.waitForTermination) hangUp(ios, line, NO_TIME_SHARING);
    }
  });
}

/** Sends the DATANET-30 "accept calls", "accept no more calls" or "terminate all calls". */
export function controlCalls(ios: RemoteIos, datanet: DatanetChannel, operation: number): void {
  changeTables(ios, () => {
    datanet.messages.push({ line: undefined, operation });
    if (datanet.hasAbandonedCalls) datanet.wantRead();
  });
}
