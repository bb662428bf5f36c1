import { realClock, silentLog } from '@gecos/bus';
import type { Setup } from '@gecos/installation';
import { openOutFolder } from '@gecos/installation/node';
import { type EmbeddedInstallation, startSimulation } from '@gecos/simulator';
import { isStream } from '../inputs/trace-path.ts';
import { SERVICES } from './table.ts';
import { TraceFile } from './trace-file.ts';

/** Starts every service in this process, with the installation's folder on the disk. */
export function startEmbedded(
  setup: Setup,
  reportError: (message: string) => void,
  isWatched = false,
): EmbeddedInstallation {
  const { trace, journal } = setup;
  const options = {
    services: SERVICES,
    openFolder: () => openOutFolder(setup),
    reportError,
    isWatched,
    takesFaults: journal,
  };
  if (!journal || trace === undefined || !isStream(trace)) return startSimulation(setup, options);

  // A restarted processor cannot continue a pipe, so the pipe is written from here, where a kill does not reach.
  const log = { ...silentLog, error: (_fields: object, message: string) => reportError(message) };
  const pipe = new TraceFile(trace, { clock: realClock, log }, { isJournalled: true, isRestart: false });
  try {
    const installation = startSimulation({ ...setup, trace: undefined, observe: pipe.add.bind(pipe) }, options);
    return { ...installation, close: () => installation.close().finally(() => pipe.close()) };
  } catch (error) {
    pipe.close();
    throw error;
  }
}
