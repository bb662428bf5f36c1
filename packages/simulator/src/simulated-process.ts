// One service of an embedded installation. It can be killed, restarted and paused like a real process in a cluster.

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
import { ProcessInterceptor } from './process-interceptor.ts';

/** Roughly how long a real process takes to restart. */
export const RESTART_MS = 300;
const RETRY_MS = 1000;

/** A process that is idle, and so never reaches the step chosen for its kill, is killed after this long anyway. */
const KILL_DEADLINE_MS = 1;

export interface ProcessEnvironment {
  services: ServiceTable;
  /** Opens the installation's folder. It is called at every start and restart of a service. */
  openFolder(): Folder;
}

export class SimulatedProcess implements Signallable {
  /** The running service, or undefined while the process is dead. */
  service: RunningService | undefined;
  private readonly name: ServiceName;
  private readonly context: ServiceContext;
  private readonly setup: Setup;
  private readonly environment: ProcessEnvironment;
  private interceptor!: ProcessInterceptor;
  private folder!: FaultyFolder;
  private afterKill = (): void => {};
  private cancelTimer: Cancel | undefined;

  constructor(name: ServiceName, context: ServiceContext, setup: Setup, environment: ProcessEnvironment) {
    this.name = name;
    this.context = context;
    this.setup = setup;
    this.environment = environment;
    this.start();
  }

  kill(downMs: number, onRecovered: () => void, seed: number): void {
    const { clock } = this.context;
    this.afterKill = () => {
      if (this.name === 'processor' && !this.setup.journal)
        throw new InstallationError('processor was killed; core is lost');
      this.cancelTimer = clock.after(downMs + RESTART_MS, () => this.restart(onRecovered));
    };
    this.interceptor.scheduleKill(seed);
    this.cancelTimer = clock.after(KILL_DEADLINE_MS, () => this.interceptor.die());
  }

  pause(ms: number, onRecovered: () => void): void {
    this.interceptor.pause();
    this.cancelTimer = this.context.clock.after(ms, () => {
      this.interceptor.resume();
      onRecovered();
    });
  }

  stop(): void {
    const { service } = this;
    this.cancelTimer?.();
    this.service = undefined;
    service?.stop();
  }

  /**
   * Restarts the service. In an attended installation, a service that cannot open its files is retried until it can.
   */
  private restart(onRecovered: () => void, lastCause?: string): void {
    try {
      this.start();
    } catch (error) {
      if (!(error instanceof MediaError) || !this.setup.attended) throw error;
      this.folder.releaseAll();
      if (error.message !== lastCause) this.context.log.error({}, error.message);
      this.cancelTimer = this.context.clock.after(RETRY_MS, () => this.restart(onRecovered, error.message));
      return;
    }
    onRecovered();
  }

  private start(): void {
    const { services, openFolder } = this.environment;
    this.interceptor = new ProcessInterceptor(this.context, () => this.cleanUpAfterKill());
    this.folder = new FaultyFolder(openFolder(), this.interceptor);
    this.service = startServiceWith(services[this.name], this.name, this.interceptor.context, this.setup, this.folder);
  }

  /**
   * The interceptor blocks a dead process's writes and messages, so stopping the service only frees its sockets and timers.
   */
  private cleanUpAfterKill(): void {
    this.service?.mute?.();
    this.stop();
    this.folder.releaseAll();
    this.afterKill();
  }
}
