// Plays a sequence on a device and on the model together, and fails at the first difference in what the pages fix.

import { type Answer, type Command, keyboardQuery, stackQuery } from '@gecos/protocol';
import type { UnitMessage } from '../link/link.ts';
import { heardText } from '../link/message-text.ts';
import { RuleFailure } from '../link/outcomes.ts';
import { type Expected, expectAnswer, expectEqual, expectText, sameAs } from '../trial/expect.ts';
import type { Profile } from '../trial/profile.ts';
import type { ActionMessage, Trial } from '../trial/trial.ts';
import { chunkOf } from '../types/card-reader.ts';
import type { Step } from './sequence.ts';

/** Machine time between steps. It outlasts any command or rewind, so no outcome depends on a device's speed. */
const STEP_MICROS = 600e6;

/** Returns the part of the model's answer that the pages fix. */
function fixedPart(profile: Profile, answer: Answer): Expected {
  const { micros: _micros, ...whole } = sameAs(answer);
  // A DATANET-30's page leaves free when it signals again, and most fields of its ICMs.
  if (profile.isVolatile) return { status: whole.status, order: answer.order, residue: answer.residue };
  if (answer.major === 0 || answer.major === 5) return whole;
  return {
    status: whole.status,
    order: answer.order,
    data: answer.data,
    residue: answer.lengths.length > 0 ? answer.residue : undefined,
  };
}

export class Player {
  /** The steps that have been begun. */
  played = 0;
  private readonly profile: Profile;
  private readonly model: Trial;
  private readonly device: Trial;
  private readonly earlier: (Command | ActionMessage)[] = [];

  constructor(profile: Profile, model: Trial, device: Trial) {
    this.profile = profile;
    this.model = model;
    this.device = device;
  }

  async play(steps: readonly Step[]): Promise<void> {
    const { file } = this.profile;
    await this.take({ kind: 'boot' });
    for (const step of steps) {
      this.played++;
      this.model.at += STEP_MICROS;
      await this.take(step);
      if (file) expectText(file.name(this.device.unit), file.read(this.model), file.read(this.device));
    }
  }

  private async take(step: Step): Promise<void> {
    const { model, device, profile, earlier } = this;
    switch (step.kind) {
      case 'connect':
        return this.sendNew(model.command(step.orders));
      case 'hold':
        return void earlier.push(model.command(step.orders));
      case 'again':
        return earlier.length > 0 ? this.send(earlier[Math.max(0, earlier.length - step.back)]) : undefined;
      case 'action':
        return this.sendNew(model.action(step.action));
      case 'fence':
        return this.sendNew(model.action({ do: 'fence', through: step.isThroughLast ? model.connects : 0 }));
      case 'acknowledge':
        return this.onBoth((it) => it.post({ kind: 'acknowledge', epoch: it.epoch, number: model.specials().length }));
      case 'kill':
        return this.onBoth((it) => it.restart());
      case 'stack':
        return this.onBoth((it) => it.ask(stackQuery, chunkOf(it, step.id, step.text)));
      case 'type':
        return this.onBoth((it) => it.ask(keyboardQuery, { id: step.id, line: step.line }));
      case 'boot':
        await this.onBoth((it) => it.boot());
        // A reader gets its decks from the sequence.
        if (device.type !== 'card-reader') await this.onBoth((it) => profile.prepare?.(it));
    }
  }

  private async onBoth(work: (trial: Trial) => unknown): Promise<void> {
    for (const trial of [this.model, this.device]) await work(trial);
  }

  private sendNew(message: Command | ActionMessage): Promise<void> {
    this.earlier.push(message);
    return this.send(message);
  }

  private async send(original: Command | ActionMessage): Promise<void> {
    const { model, device, profile } = this;
    // A connect that was held back starts now, since machine time never goes back.
    const message = { ...original, at: model.at };
    const [expected] = await model.repliesTo(message);
    const heard = device.post(message);
    const find = (): UnitMessage | undefined => heard().find((it) => it.kind !== 'special');
    if (expected) await device.link.reply(device.unit, find);
    await device.settle();
    const got = find();
    const name = `${'orders' in message ? 'connect' : 'action'} ${message.number}`;
    const identity = (it?: UnitMessage): string => JSON.stringify(it, ['kind', 'unit', 'epoch', 'number', 'refused']);
    if (identity(expected) !== identity(got)) {
      const [wanted, actual] = [expected, got].map((it) => (it ? heardText(device.type, it) : 'no reply'));
      throw new RuleFailure(name, wanted, actual);
    }
    if (expected?.kind === 'answer' && got?.kind === 'answer')
      expectAnswer(device.type, got, fixedPart(profile, expected));
    if (expected?.kind === 'done' && got?.kind === 'done')
      expectEqual(`the result of ${name}`, expected.result, got.result);
    const numbers = (trial: Trial): number[] => [...new Set(trial.specials().map((it) => it.number))];
    if (!profile.isVolatile) expectEqual('the numbers of the specials', numbers(model), numbers(device));
  }
}
