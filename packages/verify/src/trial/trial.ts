// Plays the processor and the IOC for one unit, during one rule. Unlike them it sends each message once, and sends
// whatever the rule wants: a repeat, an old number, another epoch.

import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { protocolViolation } from '@gecos/device-test';
import type { DeviceType } from '@gecos/devices';
import {
  type Action,
  type ActionResult,
  type Answer,
  type Command,
  type ControlMessage,
  commandTopic,
  controlTopic,
  type Order,
  type Query,
  type Special,
} from '@gecos/protocol';
import type { Link, Present, UnitMessage } from '../link/link.ts';
import { heardText, sentText, shortened } from '../link/message-text.ts';
import { RuleFailure, RuleSkipped } from '../link/outcomes.ts';
import { type Expected, expectAnswer, expectText } from './expect.ts';

const CLIENT = 'verify';
/** No rule writes a hundredth of this. */
const MAX_MEDIUM_BYTES = 16 * 1024 * 1024;

export type ActionMessage = Extract<ControlMessage, { kind: 'action' }>;
export type Begin = Partial<Omit<Extract<Action, { do: 'begin' }>, 'do'>>;

/** A question for a whole service, or one that each unit has. */
export type AnyQuery<Question, Reply> = Query<Question, Reply> | ((unit: string) => Query<Question, Reply>);
type Replied<Reply> = { reply: Reply } | { error: string };

export class Trial {
  readonly link: Link;
  readonly unit: string;
  readonly type: DeviceType;
  epoch = 0;
  /** Machine time, in microseconds. Each answer moves it on. */
  at = 0;
  /** The last numbers that have been given out. */
  connects = 0;
  actions = 0;
  mount = 0;
  /** The index of the case that `each` is at, if it is at one. */
  currentCase: number | undefined;
  /** If this is set, `each` tries only the case with this index. */
  onlyCase: number | undefined;
  private questions = 0;

  constructor(link: Link, unit = link.options.units[0]) {
    this.link = link;
    this.unit = unit;
    this.type = link.options.type;
  }

  /** Tries cases that do not depend on one another, so that one which fails can be shown alone. A rule calls it once. */
  async each<Case>(cases: readonly Case[], check: (item: Case) => Promise<unknown>): Promise<void> {
    for (const [index, item] of cases.entries()) {
      if (index !== (this.onlyCase ?? index)) continue;
      this.currentCase = index;
      await check(item);
    }
    this.currentCase = undefined;
  }

  /** Goes over to a new epoch, and tells the device nothing. */
  enterEpoch(epoch = this.epoch + 1): void {
    this.epoch = epoch;
    this.at = this.connects = this.actions = this.mount = 0;
  }

  boot(begin: Begin = {}): Promise<ActionResult> {
    this.enterEpoch();
    return this.act({ do: 'begin', attended: false, ...begin });
  }

  /** Kills the device when it has dealt with all that was sent, and starts it again. */
  async restart(): Promise<void> {
    await this.settle();
    await this.link.kill();
    await this.link.start();
  }

  settle(): Promise<Present> {
    return this.link.rollCall(this.unit);
  }

  /** Returns a connect under the next number, and does not send it. */
  command(orders: Order | Order[], fields: Partial<Command> = {}): Command {
    const { unit, epoch, at, mount } = this;
    const number = fields.number ?? this.connects + 1;
    this.connects = Math.max(this.connects, number);
    return { unit, epoch, number, issue: 0, at, mount, orders: [orders].flat(), ...fields };
  }

  /** Returns an action under the next number, and does not send it. */
  action(action: Action, fields: Partial<ActionMessage> = {}): ActionMessage {
    const number = fields.number ?? this.actions + 1;
    this.actions = Math.max(this.actions, number);
    return { kind: 'action', epoch: this.epoch, number, at: this.at, action, ...fields };
  }

  /** Sends a message, and returns a function that lists what the unit has said since, less the answers to roll calls. */
  post(message: Command | ControlMessage): () => UnitMessage[] {
    const { link, unit } = this;
    const from = link.heard.length;
    const { subject } = 'orders' in message ? commandTopic(unit) : controlTopic(unit);
    link.send(subject, message, sentText(this.type, message));
    return () => link.heard.slice(from).filter((it) => it.kind !== 'present' && it.kind !== 'started');
  }

  /** Sends a message, and returns all that the unit says to it but for specials. */
  async repliesTo(message: Command | ControlMessage): Promise<UnitMessage[]> {
    const heard = this.post(message);
    await this.settle();
    return heard().filter((it) => it.kind !== 'special');
  }

  async expectIgnored(message: Command | ActionMessage): Promise<void> {
    const [reply] = await this.repliesTo(message);
    if (reply) throw new RuleFailure(nameOf(message), 'no reply', heardText(this.type, reply));
  }

  /** Sends a connect, and returns its answer. An answer that the IOC would drop fails the rule. */
  async send(command: Command, expected: Expected = {}): Promise<Answer> {
    const answer = await this.request(command, 'answer');
    this.at = Math.max(this.at, command.at + answer.micros);
    expectAnswer(this.type, answer, expected);
    const violation = protocolViolation(command.orders, answer);
    if (violation) throw new RuleFailure(nameOf(command), 'an answer that the IOC takes', `one where ${violation}`);
    return answer;
  }

  connect(orders: Order | Order[], expected?: Expected): Promise<Answer> {
    return this.send(this.command(orders), expected);
  }

  /** Sends an action, and returns its result, which may be an error. */
  async sendAction(message: ActionMessage): Promise<ActionResult> {
    const { result } = await this.request(message, 'done');
    if (message.action.do === 'mount' && result.error === undefined) this.mount = message.number;
    if (message.action.do === 'unload') this.mount = 0;
    return result;
  }

  /** Has an action done. An error fails the rule. */
  async act(action: Action): Promise<ActionResult> {
    const message = this.action(action);
    const result = await this.sendAction(message);
    if (result.error === undefined) return result;
    throw new RuleFailure(nameOf(message), 'no error', JSON.stringify(shortened(result.error, 300)));
  }

  async expectActionError(action: Action): Promise<void> {
    const message = this.action(action);
    const result = await this.sendAction(message);
    if (result.error === undefined) throw new RuleFailure(nameOf(message), 'an error', JSON.stringify(result));
  }

  /** Sends a message, and waits for the reply of this kind that has its unit, epoch and number. */
  async request<Kind extends 'answer' | 'done' | 'working'>(
    message: Command | ActionMessage,
    kind: Kind,
  ): Promise<Extract<UnitMessage, { kind: Kind }>> {
    const heard = this.post(message);
    const isReply = (it: UnitMessage): it is Extract<UnitMessage, { kind: Kind }> =>
      it.kind === kind && it.unit === this.unit && it.epoch === message.epoch && it.number === message.number;
    const reply = await this.link.reply(this.unit, () => heard().find(isReply));
    if (reply) return reply;
    const other = heard().find((it) => it.kind !== 'special');
    const got = other ? `${heardText(this.type, other)}, from ${other.unit}` : 'no reply';
    throw new RuleFailure(nameOf(message), `${kind} ${message.number}`, got);
  }

  /** Asks a client's question, and returns the reply or the refusal. Returns undefined if neither comes. */
  tryAsking<Question, Reply>(
    query: AnyQuery<Question, Reply>,
    question: Question,
  ): Promise<Replied<Reply> | undefined> {
    const { link } = this;
    const { topic, replyTopic } = this.queryOf(query);
    const number = ++this.questions;
    let replied: Replied<Reply> | undefined;
    link.listen(replyTopic(CLIENT), ({ number: repliedTo, ...it }) => {
      link.note(`< reply ${repliedTo}: ${shortened(JSON.stringify(it))}`);
      if (repliedTo === number) replied = it;
    });
    const name = `${topic.subject.split('.').at(-1)} question ${number}`;
    link.send(
      topic.subject,
      { client: CLIENT, number, question },
      `${name}: ${shortened(JSON.stringify(question), 160)}`,
    );
    return link.reply(this.unit, () => replied);
  }

  /** Asks a client's question. A refusal fails the rule. */
  async ask<Question, Reply>(query: AnyQuery<Question, Reply>, question: Question): Promise<Reply> {
    const replied = await this.tryAsking(query, question);
    if (replied && 'reply' in replied) return replied.reply;
    const got = replied ? `the error ${JSON.stringify(replied.error)}` : 'none';
    throw new RuleFailure(
      `question ${this.questions}`,
      `a reply on ${this.queryOf(query).replyTopic(CLIENT).subject}`,
      got,
    );
  }

  /** Asks a question that a device need not serve, and skips the rule if it gets no reply. */
  async askIfServed<Question, Reply>(query: AnyQuery<Question, Reply>, question: Question): Promise<Reply> {
    const replied = await this.tryAsking(query, question);
    if (replied && 'reply' in replied) return replied.reply;
    const { subject } = this.queryOf(query).topic;
    throw new RuleSkipped(
      replied ? `the device refuses ${subject}: ${shortened(replied.error)}` : `the device does not answer ${subject}`,
    );
  }

  async expectRefusal<Question>(query: AnyQuery<Question, unknown>, question: Question): Promise<void> {
    const replied = await this.tryAsking(query, question);
    if (!replied || 'reply' in replied)
      throw new RuleFailure(`question ${this.questions}`, 'an error', JSON.stringify(replied) ?? 'no reply');
  }

  /** Returns the unit's specials of this epoch, without their repeats, from an index of `link.heard` on. */
  specials(from = 0): Pick<Special, 'number' | 'at'>[] {
    const all = this.link.heard
      .slice(from)
      .flatMap((it) => (it.kind === 'special' && it.unit === this.unit && it.epoch === this.epoch ? it : []));
    return [...new Map(all.map(({ number, at }) => [`${number} ${at}`, { number, at }])).values()];
  }

  pathOf(name: string): string {
    return join(this.link.folder, name);
  }

  /** Returns a file of the device's folder, a character a byte. A file that is missing counts as empty. */
  read(name: string): string {
    const stats = statSync(this.pathOf(name), { throwIfNoEntry: false });
    if (!stats) return '';
    if (!stats.isFile()) throw new RuleFailure(name, 'a plain file', 'something else');
    if (stats.size > MAX_MEDIUM_BYTES) throw new RuleFailure(name, 'a short file', `${stats.size} bytes`);
    return readFileSync(this.pathOf(name), 'latin1');
  }

  expectFile(name: string, expected: string): void {
    expectText(name, expected, this.read(name));
  }

  /** Returns the names of the files that have been moved under `earlier/`, as `read` takes them. */
  earlierFiles(): string[] {
    const isFolder = statSync(this.pathOf('earlier'), { throwIfNoEntry: false })?.isDirectory();
    return isFolder ? readdirSync(this.pathOf('earlier')).map((name) => `earlier/${name}`) : [];
  }

  private queryOf<Question, Reply>(query: AnyQuery<Question, Reply>): Query<Question, Reply> {
    return typeof query === 'function' ? query(this.unit) : query;
  }
}

const nameOf = (message: Command | ActionMessage): string =>
  `${'orders' in message ? 'connect' : 'action'} ${message.number}`;
