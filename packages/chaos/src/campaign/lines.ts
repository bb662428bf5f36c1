// A chaos caller's way to the DATANET-30: a wire in memory, or a socket.

import { connect } from 'node:net';
import { LOOPBACK, type RunningInstallation } from '@gecos/installation';
import { TelnetClient } from '@gecos/protocol';
import type { EmbeddedInstallation } from '@gecos/simulator';
import type { Exchange } from '../callers.ts';

/** Longer than all the faults of a plan together, and shorter than the unit's own patience with a quiet line. */
const SIMULATED_PATIENCE_MS = 25 * 60_000;
const REAL_PATIENCE_MS = 120_000;

/** The part of the DATANET-30 service that accepts a call without a socket. */
interface DatanetService {
  answer(wire: { write(bytes: Uint8Array): boolean; end(): void; pause(): void; resume(): void }): {
    receive(bytes: Uint8Array): void;
    closed(): void;
  };
}

export function wiredExchange(installation: EmbeddedInstallation): Exchange {
  const { clock } = installation;
  return {
    clock,
    redialMs: 10_000,
    patienceMs: SIMULATED_PATIENCE_MS,
    dial(terminalType, ear) {
      const service = installation.service('datanet-30') as DatanetService | undefined;
      let isOpen = true;
      const whileOpen = (run: () => void): void => clock.soon(() => isOpen && run());
      const telnet = new TelnetClient(terminalType, (bytes) => call?.receive(bytes));
      const call = service?.answer({
        write(bytes) {
          const copy = bytes.slice();
          whileOpen(() => ear.hear(telnet.read(copy)));
          return true;
        },
        end: () => whileOpen(ear.closed),
        pause() {},
        resume() {},
      });
      if (!call) whileOpen(ear.closed);
      return {
        send: (text) => call?.receive(Buffer.from(text)),
        hangUp() {
          isOpen = false;
          call?.closed();
        },
      };
    },
  };
}

export async function socketExchange(installation: RunningInstallation): Promise<Exchange> {
  const { telnet: port = 0 } = await installation.ports;
  return {
    clock: installation.clock,
    redialMs: 500,
    patienceMs: REAL_PATIENCE_MS,
    dial(terminalType, ear) {
      const socket = connect({ host: LOOPBACK, port, noDelay: true });
      const telnet = new TelnetClient(terminalType, (bytes) => socket.write(bytes));
      socket.on('data', (bytes: Buffer) => ear.hear(telnet.read(bytes)));
      // A close follows.
      socket.on('error', () => {});
      socket.on('close', ear.closed);
      return { send: (text) => void socket.write(text), hangUp: () => void socket.destroy() };
    },
  };
}
