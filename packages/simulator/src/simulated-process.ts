// A service of an embedded installation, which can be killed and paused as its process could be on a cluster.

import type { Cancel, ServiceContext } from '@gecos/bus';
import type { Signallable } from '@gecos/faults';
import { FaultyFolder } from '@gecos/faults';
import {
  InstallationError,
  type RunningService,
  type ServiceName,
  type ServiceTable,
  type Setup,
  startServiceWith,
} from '@gecos/installation';
import { type Folder, MediaError } from '@gecos/media';
import { ProcessGate } from './process-gate.ts';

/** About what a real process takes to come back. */
export const RESTART_MS = 300;
const RETRY_MS = 1000;

/** One that has taken too few steps to meet its death dies after this all the same. */
const LONGEST_DYING_MS = 1;

export interface ProcessEnvironment {
  services: ServiceTable;
  /** Opens the installation's folder. It is called at every start and restart of a service. */
  openFolder(): Folder;
}

export class SimulatedProcess implements Signallable {
  /** Nothing while it is dead. */
  service: RunningService | undefined;
  private readonly name: ServiceName;
  private readonly context: ServiceContext;
  private readonly setup: Setup;
  private readonly environment: ProcessEnvironment;
  private gate!: ProcessGate;
  private folder!: FaultyFolder;
  private afterDeath = (): void => {};
  private cancelTimer: Cancel | undefined;

  constructor(name: ServiceName, context: ServiceContext, setup: Setup, environment: ProcessEnvironment) {
    this.name = name;
    this.context = context;
    this.setup = setup;
    this.environment = environment;
    this.start();
  }

  kill(downMs: number, over: () => void, seed: number): void {
    const { clock } = this.context;
    this.afterDeath = () => {
      if (this.name === 'processor') throw new InstallationError('processor was killed; core is lost');
      this.cancelTimer = clock.after(downMs + RESTART_MS, () => this.restart(over));
    };
    // The processor has no files to tear.
    if (this.name !== 'processor') this.gate.condemn(seed);
    this.cancelTimer = clock.after(LONGEST_DYING_MS, () => this.gate.die());
  }

  pause(ms: number, over: () => void): void {
    this.gate.pause();
    this.cancelTimer = this.context.clock.after(ms, () => {
      this.gate.resume();
      over();
    });
  }

  stop(): void {
    const { service } = this;
    this.cancelTimer?.();
    this.service = undefined;
    service?.stop();
  }

  /** Where people attend, a service that cannot open its files is tried until it can. */
  private restart(over: () => void, lastCause?: string): void {
    try {
      this.start();
    } catch (error) {
      if (!(error instanceof MediaError) || !this.setup.attended) throw error;
      this.folder.releaseAll();
      if (error.message !== lastCause) this.context.log.error({}, error.message);
      this.cancelTimer = this.context.clock.after(RETRY_MS, () => this.restart(over, error.message));
      return;
    }
    over();
  }

  private start(): void {
    const { services, openFolder } = this.environment;
    this.gate = new ProcessGate(this.context, () => this.bury());
    this.folder = new FaultyFolder(openFolder(), this.gate);
    this.service = startServiceWith(services[this.name], this.name, this.gate.context, this.setup, this.folder);
  }

  /** The dead can neither write nor speak, so stopping the service only frees its sockets and its timers. */
  private bury(): void {
    this.service?.mute?.();
    this.stop();
    this.folder.releaseAll();
    this.afterDeath();
  }
}
