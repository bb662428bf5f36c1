// Describes a service as a child process of the launcher. It is the same `gecos service NAME` that a person or Docker
// Compose would start.

import { mountText, type Ports, type ServiceName, type Setup } from '@gecos/installation';
import { type NatsAddress, natsEnvironment } from '@gecos/installation/node';
import { type ChildProgram, type LogLineMeaning, spawnChild } from './supervised.ts';

/** The message that a service logs when it has connected to the bus. */
export const READY = 'ready';

/**
 * glibc's malloc gives each of Node's threads an arena of its own, and keeps what they free. A limit of two arenas saves
 * about 8 MB in a busy service.
 */
const MALLOC_TUNING = { MALLOC_ARENA_MAX: process.env.MALLOC_ARENA_MAX ?? '2' };

interface ServiceProgramOptions {
  /** The command line that runs gecos itself. */
  command: readonly string[];
  setup: Setup;
  siteFile: string;
  planFile: string | undefined;
  /** The file that holds `setup.stored`. */
  storedFile: string | undefined;
  address: NatsAddress;
  /**
   * Each service reports the port that it bound. The port is stored here, and the service gets the same one when it
   * restarts.
   */
  ports: Ports;
  reportError(message: string): void;
  onServerError(message: string, isLimit: boolean): void;
}

function parseLogLine(line: string): { level?: unknown; msg?: unknown; isLimit?: boolean; ports?: Ports } | undefined {
  try {
    return JSON.parse(line) ?? undefined;
  } catch {
    return undefined;
  }
}

function journalArguments({ setup, storedFile }: ServiceProgramOptions): string[] {
  const { start = 'anew', launch, checkpointBytes } = setup;
  const values = { start, launch, stored: storedFile, 'checkpoint-bytes': checkpointBytes };
  return Object.entries(values).flatMap(([option, value]) => (value === undefined ? [] : `--${option}=${value}`));
}

export function serviceProgram(name: ServiceName, options: ServiceProgramOptions): ChildProgram {
  const { setup, address, ports } = options;
  const command = (): string[] => [
    ...options.command,
    'service',
    name,
    `--out=${setup.out}`,
    `--site=${options.siteFile}`,
    `--speed=${setup.speed}`,
    ...setup.mounts.map((mount) => `--mount=${mountText(mount)}`),
    ...(setup.fsync ? ['--fsync'] : []),
    ...(options.planFile ? [`--faults=${options.planFile}`] : []),
    ...(setup.reach ? [`--reach=${setup.reach}`] : []),
    ...(setup.replaced ?? []).map((type) => `--replaced=${type}`),
    ...(setup.trace ? [`--trace=${setup.trace}`] : []),
    ...(setup.isCutOff ? ['--cut-off'] : []),
    ...(setup.debug ? ['--debug'] : []),
    ...(setup.attended ? ['--attended'] : []),
    ...(setup.manual ? ['--operator=manual'] : []),
    ...(setup.host ? [`--host=${setup.host}`] : []),
    ...Object.entries(ports).map(([option, port]) => `--${option}=${port}`),
    ...(name === 'processor' ? journalArguments(options) : []),
  ];
  const interpret = (line: string): LogLineMeaning => {
    const entry = parseLogLine(line);
    // Node's own error reports, such as running out of memory, are not JSON.
    if (!entry) return { errorText: /error|^gecos: /i.test(line) ? line.trim() : undefined };
    if (entry.isLimit !== undefined) options.onServerError(String(entry.msg), entry.isLimit);
    else if (entry.level === 'error') options.reportError(String(entry.msg));
    if (entry.msg === READY) Object.assign(ports, entry.ports);
    return { isReady: entry.msg === READY, errorText: entry.level === 'fatal' ? String(entry.msg) : undefined };
  };
  const env = { ...MALLOC_TUNING, ...natsEnvironment(address), GECOS_PANEL_TOKEN: setup.panelToken };
  return {
    name,
    alwaysRestart: setup.attended,
    spawn: (events) => spawnChild(command(), { env, ipc: true, interpret }, events),
  };
}
