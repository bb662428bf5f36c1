// The two ways in which a scripted caller reaches the DATANET-30: in memory when embedded, and by socket on a cluster.

import { connect } from 'node:net';
import { LOOPBACK, type RunningInstallation } from '@gecos/installation';
import { TelnetClient } from '@gecos/protocol';
import type { EmbeddedInstallation } from '@gecos/simulator';
import type { Dialer } from '../scripted-caller.ts';

/** This is longer than all the faults of a plan together, and shorter than the DATANET-30's own idle timeout. */
const SIMULATED_TIMEOUT_MS = 25 * 60_000;
const REAL_TIMEOUT_MS = 120_000;

/** The part of the DATANET-30 service that accepts a call without a socket. */
interface DatanetService {
  answer(wire: { write(bytes: Uint8Array): boolean; end(): void; pause(): void; resume(): void }): {
    receive(bytes: Uint8Array): void;
    closed(): void;
  };
}

export function inMemoryDialer(installation: EmbeddedInstallation): Dialer {
  const { clock } = installation;
  return {
    clock,
    redialMs: 10_000,
    timeoutMs: SIMULATED_TIMEOUT_MS,
    dial(terminalType, listener) {
      const service = installation.service('datanet-30') as DatanetService | undefined;
      let isOpen = true;
      const whileOpen = (run: () => void): void => clock.soon(() => isOpen && run());
      const telnet = new TelnetClient(terminalType, (bytes) => call?.receive(bytes));
      const call = service?.answer({
        write(bytes) {
          const copy = bytes.slice();
          whileOpen(() => listener.receive(telnet.read(copy)));
          return true;
        },
        end: () => whileOpen(listener.closed),
        pause() {},
        resume() {},
      });
      if (!call) whileOpen(listener.closed);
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

export async function socketDialer(installation: RunningInstallation): Promise<Dialer> {
  const { telnet: port = 0 } = await installation.ports;
  return {
    clock: installation.clock,
    redialMs: 500,
    timeoutMs: REAL_TIMEOUT_MS,
    dial(terminalType, listener) {
      const socket = connect({ host: LOOPBACK, port, noDelay: true });
      const telnet = new TelnetClient(terminalType, (bytes) => socket.write(bytes));
      socket.on('data', (bytes: Buffer) => listener.receive(telnet.read(bytes)));
      // A 'close' event follows every error, and ends the call.
      socket.on('error', () => {});
      socket.on('close', listener.closed);
      return { send: (text) => void socket.write(text), hangUp: () => void socket.destroy() };
    },
  };
}
