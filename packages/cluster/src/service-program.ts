// A service as a child of the launcher: the same `gecos service NAME` that a person or compose would start.

import { mountText, type Ports, type ServiceName, type Setup } from '@gecos/installation';
import { type NatsAddress, natsEnvironment } from '@gecos/installation/node';
import { type ChildProgram, type LogLineMeaning, spawnChild } from './supervised.ts';

/** What a service logs when it is on the bus. */
export const READY = 'ready';

export interface ServicePlan {
  /** How to run gecos itself. */
  command: readonly string[];
  setup: Setup;
  siteFile: string;
  planFile: string | undefined;
  address: NatsAddress;
  /** A service tells of the port that it bound, and is given the same one when it is started again. */
  ports: Ports;
  reportError(message: string): void;
}

function parseLogLine(line: string): { level?: unknown; msg?: unknown; ports?: Ports } | undefined {
  try {
    return JSON.parse(line) ?? undefined;
  } catch {
    return undefined;
  }
}

export function serviceProgram(name: ServiceName, plan: ServicePlan): ChildProgram {
  const { setup, address, ports } = plan;
  const command = (): string[] => [
    ...plan.command,
    'service',
    name,
    `--out=${setup.out}`,
    `--site=${plan.siteFile}`,
    `--speed=${setup.speed}`,
    ...setup.mounts.map((mount) => `--mount=${mountText(mount)}`),
    ...(setup.fsync ? ['--fsync'] : []),
    ...(plan.planFile ? [`--faults=${plan.planFile}`] : []),
    ...(setup.reach ? [`--reach=${setup.reach}`] : []),
    ...(setup.trace ? [`--trace=${setup.trace}`] : []),
    ...(setup.isCutOff ? ['--cut-off'] : []),
    ...(setup.attended ? ['--attended'] : []),
    ...(setup.manual ? ['--operator=manual'] : []),
    ...(setup.host ? [`--host=${setup.host}`] : []),
    ...Object.entries(ports).map(([option, port]) => `--${option}=${port}`),
  ];
  return {
    name,
    irreplaceable: name === 'processor' ? 'core is lost' : undefined,
    isAwaited: setup.attended,
    spawn: () =>
      spawnChild(command(), { ...natsEnvironment(address), GECOS_PANEL_TOKEN: setup.panelToken }, { ipc: true }),
    interpret(line): LogLineMeaning {
      const entry = parseLogLine(line);
      // Node's own reports, such as running out of memory, are not JSON.
      if (!entry) return { complaint: /error|^gecos: /i.test(line) ? line.trim() : undefined };
      if (entry.level === 'error') plan.reportError(String(entry.msg));
      if (entry.msg === READY) Object.assign(ports, entry.ports);
      return { isReady: entry.msg === READY, complaint: entry.level === 'fatal' ? String(entry.msg) : undefined };
    },
  };
}
