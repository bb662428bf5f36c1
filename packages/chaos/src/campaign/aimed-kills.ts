// Kills the processor during a replay, a checkpoint or a stop, and notes at what moment each of its deaths came.

import type { Cancel } from '@gecos/bus';
import type { RunningInstallation } from '@gecos/installation';
import type { EmbeddedInstallation } from '@gecos/simulator';
import type { EventPosition } from '@gecos/trace';
import type { Restart } from '../evidence.ts';
import type { AimedKill } from '../scenario/restarts.ts';

/** The step of a simulated process from which each kind of kill counts. */
const FIRST_STEPS = { replay: /^replay$/, checkpoint: /checkpoint\.record/, stop: /./ };

/** A checkpoint may not come before the processor dies in some other way, so its kill is set up this many times. */
const CHECKPOINT_TRIES = 3;

export class AimedKills {
  readonly made: Restart[] = [];
  private readonly kills: readonly AimedKill[];
  private readonly events = { replay: 0, checkpoint: 0, stop: 0 };
  private isStopping = false;
  private checkpointTries = 0;
  private cancelTimer: Cancel | undefined;

  private readonly isReal: boolean;

  /** `isReal` is true for real processes, and false for simulated ones. */
  constructor(kills: readonly AimedKill[], isReal: boolean) {
    this.kills = kills;
    this.isReal = isReal;
  }

  /** Takes each event of an embedded processor. */
  onEvent(installation: EmbeddedInstallation, position: EventPosition | undefined): void {
    const phase = position?.isReplayed ? 'replay' : this.isStopping ? 'stop' : 'checkpoint';
    const count = ++this.events[phase];
    const kill = this.kills.find(({ during, afterEvents }) => during === phase && afterEvents === count);
    if (kill) installation.process('processor')?.killFrom(FIRST_STEPS[phase], kill.seed + this.checkpointTries);
  }

  /** Takes each death of an embedded processor, with the step that it was at. */
  onDeath(step = ''): void {
    const file = /(journal|catalogue|checkpoint)[^/]*$/.exec(step)?.[1] as Restart | undefined;
    this.made.push('processor', ...(file ? [file] : []));
    if (step === 'replay') this.made.push('replay');
    if (this.isStopping) this.made.push('stop');
    if (file !== 'checkpoint' && ++this.checkpointTries < CHECKPOINT_TRIES) this.events.checkpoint = 0;
  }

  /** A real process cannot be killed at a step. It is killed twice instead, the second time as soon as it is back. */
  onSubmitted(installation: RunningInstallation): void {
    const kill = this.kills.find((it) => it.during === 'replay');
    if (!this.isReal || !kill) return;
    this.cancelTimer = installation.clock.after(kill.afterEvents, () =>
      this.killReal(installation, [], () => this.killReal(installation, ['replay'])),
    );
  }

  async duringStop(installation: RunningInstallation, stop: () => Promise<void>): Promise<void> {
    const kill = this.kills.find((it) => it.during === 'stop');
    this.isStopping = true;
    this.events.stop = 0;
    this.cancelTimer?.();
    if (this.isReal && kill)
      this.cancelTimer = installation.clock.after(kill.afterEvents, () => this.killReal(installation, ['stop']));
    await stop();
    this.cancelTimer?.();
    this.isStopping = false;
  }

  private killReal(installation: RunningInstallation, moments: Restart[], next = (): void => {}): void {
    const onRecovered = (): void => {
      this.made.push('processor', ...moments);
      next();
    };
    installation.process('processor')?.kill(0, onRecovered, 0);
  }
}
