// Every strike, with the story of its recovery.

import { inSeconds } from '@gecos/ge600';
import { MAX_LISTED_STRIKES, STRIKES_PER_REPLY, type Strike } from '@gecos/protocol';
import type { MachineEvent } from '@gecos/trace';
import { stepOf, type Upset } from './recovery.ts';

/** A story whose end never comes, such as that of a request which is dropped, must not be followed for ever. */
const MAX_FOLLOWED = 200;

export interface Opening extends Pick<Strike, 'fault' | 'target' | 'kind' | 'message'> {
  /** Machine time. */
  at: number;
  upset?: Upset;
  /** What is known of the recovery from the start. */
  steps?: string[];
  /** The recovery, if the story ends without a step. */
  otherwise: string;
}

export interface Story {
  readonly strike: Strike;
  readonly opening: Opening;
  readonly steps: Set<string>;
}

export class StrikeLog {
  count = 0;
  private readonly listed: Strike[] = [];
  private readonly followed = new Set<Story>();
  private readonly announce: (strike: Strike) => void;

  constructor(announce: (strike: Strike) => void) {
    this.announce = announce;
  }

  get isFollowing(): boolean {
    return this.followed.size > 0;
  }

  follows(fault: number): boolean {
    return [...this.followed].some(({ strike }) => strike.fault === fault);
  }

  after(number: number): Strike[] {
    const from = this.listed.findIndex((it) => it.number > number);
    return from < 0 ? [] : this.listed.slice(from, from + STRIKES_PER_REPLY).map((it) => ({ ...it }));
  }

  last(count: number): Strike[] {
    return this.listed.slice(-count).map((it) => ({ ...it }));
  }

  /** Counts a strike that is not to be listed. */
  tally(): void {
    this.count++;
  }

  open(opening: Opening): Story {
    const { fault, target, kind, message, at, upset } = opening;
    const strike = { number: ++this.count, fault, target, kind, message, atSeconds: inSeconds(at), recovery: '' };
    const story = { strike, opening, steps: new Set<string>() };
    for (const step of opening.steps ?? []) this.add(story, step);
    if (this.listed.push(strike) > MAX_LISTED_STRIKES) this.listed.shift();
    this.followed.add(story);
    const [oldest] = this.followed;
    if (this.followed.size > MAX_FOLLOWED) this.followed.delete(oldest);
    if (upset) this.announce({ ...strike });
    else this.close(story, at);
    return story;
  }

  hear(event: MachineEvent): void {
    for (const story of this.followed) {
      const { words, isLast } = stepOf(story.opening.upset as Upset, event);
      if (words) this.add(story, words);
      if (isLast) this.close(story, event.at);
    }
  }

  close(story: Story, at: number, lastStep?: string): void {
    this.followed.delete(story);
    if (lastStep) this.add(story, lastStep);
    story.strike.recovery ||= story.opening.otherwise;
    story.strike.overSeconds = inSeconds(at);
    this.announce({ ...story.strike });
  }

  private add({ strike, steps }: Story, words: string): void {
    strike.recovery = [...steps.add(words)].join('; ');
  }
}
