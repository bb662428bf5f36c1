// Calls a DATANET-30 and logs on as a batch station.

import { randomInt } from 'node:crypto';
import { InstallationError, withTimeout } from '@gecos/installation';
import { BATCH_PROGRAM, Notice, Prompt, ToStation } from '@gecos/protocol';
import { type Address, StationCall } from './call.ts';
import { BatchStation } from './station.ts';

const LOGON_MS = 30_000;
/** The most calls to make in search of a station ID that has no jobs. Kept output can occupy four IDs in five. */
const MAX_CALLS = 100;
const ID_RADIX = 36;

/**
 * If `id` is undefined, it picks one that is not in use and has no jobs, since it would otherwise receive their output.
 */
export async function logOn(address: Address, id: string | undefined, interrupt: AbortSignal): Promise<BatchStation> {
  for (let calls = 0; calls < MAX_CALLS; calls++) {
    const call = new StationCall(address, interrupt);
    const silent = (): string => `${call.name} has not answered for ${LOGON_MS / 1000} seconds`;
    try {
      const station = new BatchStation(call, await withTimeout(answerPrompts(call, id), LOGON_MS, silent, interrupt));
      call.keepAlive();
      if (id !== undefined || !(await station.hasJobs())) return station;
    } catch (error) {
      await call.hangUp();
      throw error;
    }
    await call.hangUp();
  }
  throw new InstallationError(`${MAX_CALLS} station IDs in a row have jobs of earlier calls; name one with --station`);
}

/**
 * Answers the logon prompts, and returns the station ID that was accepted. The DATANET-30 limits the retries by hanging
 * up.
 */
async function answerPrompts(call: StationCall, wanted: string | undefined): Promise<string> {
  const expect = async (expected: string): Promise<void> => {
    const line = await call.read();
    if (line !== expected) throw call.unexpected(line);
  };
  for (;;) {
    const id = wanted ?? randomId();
    await expect(Prompt.station);
    await call.sendLines(id);
    const line = await call.read();
    if (line === Prompt.program) {
      await call.sendLines(BATCH_PROGRAM);
      await expect(ToStation.ready);
      return id;
    }
    if (line !== Notice.stationInUse) throw call.unexpected(line);
    if (wanted) throw new InstallationError(`${call.name} says: ${line}; wait until station ${id} hangs up`);
  }
}

/** Returns a random two-character station ID other than 00. */
function randomId(): string {
  return randomInt(1, ID_RADIX ** 2)
    .toString(ID_RADIX)
    .toUpperCase()
    .padStart(2, '0');
}
