// Kills a user's device at the moments that matter. A SIGKILL sent at a connect almost never falls between the write of
// the medium and the commit of the record, or between that and the answer. So the relay holds the device to that one
// connect, and it is killed again at each of those moments.

import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { Signallable } from '@gecos/faults';
import type { KillsAtCommit } from '@gecos/installation';
import { commandTopic, statusTopic } from '@gecos/protocol';
import type { Direction } from './command-device.ts';

/** A device that has not answered this long after its start is let go, as another fault may be keeping it silent. */
const ANSWER_MS = 4000;

export class CommitKill {
  private readonly options: KillsAtCommit;
  /** Set while the device is held. `subject` is that of the only commands which reach it. */
  private held: { subject?: string; onAnswer?(): void } | undefined;
  private whileDead: (() => void) | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(options: KillsAtCommit) {
    this.options = options;
    mkdirSync(options.folder, { recursive: true });
  }

  /** Returns the process with this kind of kill in the place of its own. */
  around(process: Signallable): Signallable {
    return {
      pause: (ms, over) => process.pause(ms, over),
      kill: (downMs, over, seed) => {
        const kill = (extraMs: number): Promise<void> => new Promise((resolve) => process.kill(extraMs, resolve, seed));
        this.held = {};
        void this.strike(kill, downMs).then(() => {
          this.held = undefined;
          over();
        });
      },
    };
  }

  passes(direction: Direction, subject: string, payload: Uint8Array): boolean {
    const { held } = this;
    if (!held) return true;
    const isOfKind = (kind: string): boolean => Buffer.from(payload).includes(`"${kind}"`);
    // A processor that has restarted repeats its connect only when the unit has answered a roll call.
    if (isOfKind(direction === 'in' ? 'roll-call' : 'present')) return true;
    if (direction === 'out') {
      if (subject === statusTopic.subject && isOfKind('answer')) held.onAnswer?.();
      return false;
    }
    if (!held.onAnswer || !subject.endsWith('.command')) return false;
    held.subject ??= subject;
    return subject === held.subject;
  }

  /** Call it before each start of the device, when none of its processes is left. */
  beforeStart(): void {
    const { whileDead } = this;
    this.whileDead = undefined;
    whileDead?.();
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private async strike(kill: (extraMs: number) => Promise<void>, downMs: number): Promise<void> {
    const { media, onStep } = this.options;
    let saved = new Map<string, Buffer>();
    // Putting back all but the medium gives a state that a kill can leave only if the medium just grows.
    if (media.length > 0) {
      this.whileDead = () => {
        saved = new Map(this.ownFiles().map((path) => [path, readFileSync(path)]));
      };
    }
    await kill(downMs);
    if (media.length > 0 && (await this.swallowAnswer())) {
      onStep(`killed between its write and its commit${this.mediumText()}, and its other files are put back`);
      this.whileDead = () => this.putBack(saved);
      await kill(0);
    }
    if (await this.swallowAnswer()) {
      onStep(`killed between its commit and its answer${this.mediumText()}`);
      await kill(0);
    }
  }

  /** Lets one unit's commands through. Resolves to true when the device answers; the answer goes no further. */
  private swallowAnswer(): Promise<boolean> {
    const held = this.held ?? {};
    return new Promise((resolve) => {
      const end = (isAnswered: boolean): void => {
        clearTimeout(this.timer);
        held.onAnswer = undefined;
        resolve(isAnswered);
      };
      held.onAnswer = () => end(true);
      this.timer = setTimeout(() => end(false), ANSWER_MS);
    });
  }

  /** A medium that is longer at the second moment than at the first was not cut back. */
  private mediumText(): string {
    const { folder, media } = this.options;
    const name = media.find((it) => this.held?.subject === commandTopic(parse(it).name).subject);
    return name ? `: ${name} has ${statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0} bytes` : '';
  }

  /** The device's files other than its media. */
  private ownFiles(folder = this.options.folder): string[] {
    const { media } = this.options;
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return this.ownFiles(path);
      return entry.isFile() && !(folder === this.options.folder && media.includes(entry.name)) ? path : [];
    });
  }

  private putBack(saved: Map<string, Buffer>): void {
    for (const path of this.ownFiles()) if (!saved.has(path)) rmSync(path);
    for (const [path, bytes] of saved) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes);
    }
  }
}
