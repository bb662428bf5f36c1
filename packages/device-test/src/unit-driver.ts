// Plays the processor and the IOC for one unit. It numbers and resends connects and actions as they do, and keeps
// machine time, so the device cannot tell it from a real installation. It runs one operation at a time.

import { type Bus, type Cancel, Client, type Clock, NoAnswerError, RefusedError } from '@gecos/bus';
import {
  type Action,
  type ActionResult,
  type Answer,
  type Answered,
  type Command,
  type ControlMessage,
  chunksOfDeck,
  commandTopic,
  controlTopic,
  type DeviceStatus,
  keyboardQuery,
  type Order,
  paperQuery,
  type Query,
  readPaper,
  reportTopic,
  stackQuery,
  statusTopic,
  type UnitReport,
} from '@gecos/protocol';
import { awaitReply, REPLY_TIMEOUT_MS } from './await-reply.ts';
import { SilenceError } from './errors.ts';

/** The result of a connect. */
export type Reply = Answer | 'working' | 'no answer';

/** The reply that the script expects. Only 'answer' is waited for; the other two are detected without a timeout. */
export type ExpectedReply = 'answer' | 'working' | 'no answer';

/** A message may be lost, so "no answer" is reported only after this many tries. */
const NO_ANSWER_TRIES = 3;

export interface DriverConnection {
  bus: Bus;
  clock: Clock;
  /** A client name that is unique within the site. */
  client: string;
}

/** Returns the counters as they are after a boot. */
const freshCounts = () => ({
  connects: 0,
  actions: 0,
  connectDone: 0,
  actionDone: 0,
  mount: 0,
  specials: 0,
  clientRequests: 0,
  paperBytes: 0,
});

export class UnitDriver {
  /** Machine time, in microseconds. */
  at = 0;
  /** The last connect sent since the boot. */
  last: Command | undefined;
  private readonly unit: string;
  private readonly connection: DriverConnection;
  private readonly client: Client;
  private readonly ended = new AbortController();
  private readonly subscriptions: Cancel[];
  private epoch = 0;
  private counts = freshCounts();
  /** The times of the special interrupts that `special()` has not yet returned. */
  private specials: number[] = [];

  constructor(connection: DriverConnection, unit: string) {
    this.unit = unit;
    this.connection = connection;
    this.client = new Client(connection.bus, connection.clock, connection.client);
    this.subscriptions = [
      this.onStatus((it) => this.recordSpecial(it)),
      this.onReport((it) => this.closeIfRefused(it)),
    ];
  }

  /** Takes over the unit, by starting an epoch later than any that it has seen. */
  async boot(attended: boolean): Promise<ActionResult> {
    const seen = await this.sendUntilAnswered<number>(
      'the roll call',
      () => this.control({ kind: 'roll-call' }),
      (settle) => this.onReport((report) => report.kind === 'present' && settle(report.epoch)),
    );
    this.epoch = Math.max(seen, this.epoch) + 1;
    this.counts = freshCounts();
    this.specials = [];
    this.last = undefined;
    this.at = 0;
    return this.act({ do: 'begin', attended });
  }

  async act(action: Action): Promise<ActionResult> {
    this.forgetPastSpecials();
    const result = await this.sendAction(action);
    if (action.do === 'mount' && result.error === undefined) this.counts.mount = this.counts.actions;
    if (action.do === 'unload') this.counts.mount = 0;
    return result;
  }

  /** Tells the unit not to run any connect sent so far, even if a copy arrives later. */
  fence(): Promise<ActionResult> {
    return this.act({ do: 'fence', through: this.counts.connects });
  }

  connect(orders: Order[], awaited: ExpectedReply): Promise<Reply> {
    const { unit, epoch, at, counts } = this;
    this.forgetPastSpecials();
    const { mount } = counts;
    return this.send(
      { unit, epoch, number: ++counts.connects, issue: 0, at, mount, answered: this.answered, orders },
      awaited,
    );
  }

  /** Sends the last connect again: unchanged, or as GEPR's reissue. */
  async repeat(isReissue: boolean, awaited: ExpectedReply): Promise<Reply> {
    const { last } = this;
    if (!last) throw new Error('there is no connect to repeat');
    // An answer to an earlier copy may still be on its way.
    await this.drain();
    return this.send({ ...last, issue: last.issue + (isReissue ? 1 : 0) }, awaited);
  }

  /**
   * Returns the time of the next special interrupt, and advances machine time to it. Returns undefined if the unit
   * raises none.
   */
  async special(isAwaited: boolean): Promise<number | undefined> {
    if (isAwaited && this.specials.length === 0) {
      await awaitReply<true>(this.connection.clock, this.ended.signal, {
        listen: (settle) => this.onStatus(() => this.specials.length > 0 && settle(true)),
      });
    }
    if (this.specials.length === 0) await this.drain();
    const at = this.specials.shift();
    this.at = Math.max(this.at, at ?? 0);
    return at;
  }

  /** Puts a deck file in a reader's hopper. */
  stack(name: string, bytes: Buffer): Promise<ActionResult> {
    return this.clientRequest(async (deck) => {
      for (const chunk of chunksOfDeck(bytes)) {
        await this.ask(stackQuery(this.unit), { epoch: this.epoch, deck, name, cut: false, ...chunk });
      }
    });
  }

  type(line: string): Promise<ActionResult> {
    return this.clientRequest((id) => this.ask(keyboardQuery(this.unit), { id, line }));
  }

  /** Returns what has been printed since the last call. Throws a RefusedError if the unit cannot read its paper. */
  async paper(): Promise<string> {
    let paper = '';
    const replies = readPaper((range) => this.ask(paperQuery(this.unit), range), this.counts.paperBytes);
    for await (const { text, next } of replies) {
      paper += text;
      this.counts.paperBytes = next;
    }
    return paper;
  }

  /** Unsubscribes, and rejects any pending operation with `reason`. */
  close(reason: unknown = new SilenceError('the device test is closed')): void {
    this.ended.abort(reason);
    for (const cancel of this.subscriptions) cancel();
  }

  private get answered(): Answered {
    const { connectDone, actionDone, specials } = this.counts;
    return { connect: connectDone, action: actionDone, special: specials };
  }

  private async send(command: Command, awaited: ExpectedReply): Promise<Reply> {
    this.last = command;
    const publish = (): void => this.connection.bus.publish(commandTopic(this.unit), command);
    const listen = (settle: (reply: Reply) => void, renew?: () => void): Cancel =>
      this.onStatus((status) => {
        if (status.kind === 'special' || status.number !== command.number) return;
        if (status.kind === 'answer') settle(status);
        else if (awaited === 'answer') renew?.();
        else settle('working');
      });
    const reply = await (awaited === 'no answer'
      ? this.confirmNoAnswer(publish, listen)
      : this.sendUntilAnswered(`connect ${command.number}`, publish, listen));
    if (typeof reply === 'object') this.at = Math.max(this.at, command.at + reply.micros);
    if (typeof reply === 'object' && reply.started) this.counts.connectDone = command.number;
    return reply;
  }

  private async confirmNoAnswer(
    publish: () => void,
    listen: (settle: (reply: Reply) => void) => Cancel,
  ): Promise<Reply> {
    let reply: Reply = 'no answer';
    const cancel = listen((received) => {
      reply = received;
    });
    try {
      for (let tries = 0; tries < NO_ANSWER_TRIES && reply === 'no answer'; tries++) {
        publish();
        await this.drain();
      }
      return reply;
    } finally {
      cancel();
    }
  }

  /**
   * Waits until all of the unit's earlier messages have arrived. A fence through 0 has no effect, and the bus keeps
   * order, so the fence's reply arrives after them.
   */
  drain(): Promise<unknown> {
    return this.sendAction({ do: 'fence', through: 0 });
  }

  private async sendAction(action: Action): Promise<ActionResult> {
    const { epoch, at, answered } = this;
    const number = ++this.counts.actions;
    const result = await this.sendUntilAnswered<ActionResult>(
      `the action '${action.do}'`,
      () => this.control({ kind: 'action', epoch, number, at, action, answered }),
      (settle) =>
        this.onReport((it) => it.kind === 'done' && it.epoch === epoch && it.number === number && settle(it.result)),
    );
    if (result.error === undefined) this.counts.actionDone = number;
    return result;
  }

  private async sendUntilAnswered<Result>(
    what: string,
    send: () => void,
    listen: (settle: (result: Result) => void, renew: () => void) => Cancel,
  ): Promise<Result> {
    const result = await awaitReply(this.connection.clock, this.ended.signal, { send, listen });
    if (result === undefined) throw new SilenceError(`${this.unit} does not answer ${what}`);
    return result;
  }

  /** Runs a client's request under a new id. A refusal is returned as `{ error }`, not thrown. */
  private async clientRequest(run: (id: string) => Promise<unknown>): Promise<ActionResult> {
    this.forgetPastSpecials();
    try {
      await run(`bench-${++this.counts.clientRequests}`);
      return {};
    } catch (error) {
      if (error instanceof RefusedError) return { error: error.message };
      throw error;
    }
  }

  private async ask<Question, Result>(query: Query<Question, Result>, question: Question): Promise<Result> {
    try {
      return await this.client.ask(query, question, { patienceMs: REPLY_TIMEOUT_MS, signal: this.ended.signal });
    } catch (error) {
      if (error instanceof NoAnswerError) throw new SilenceError(`${this.unit} does not answer ${query.topic.subject}`);
      throw error;
    }
  }

  /** Drops the special interrupts up to the present. A future one, such as the end of a rewind, is kept. */
  private forgetPastSpecials(): void {
    this.specials = this.specials.filter((at) => at > this.at);
  }

  private recordSpecial(status: DeviceStatus): void {
    if (status.kind !== 'special') return;
    // Acknowledgements are cumulative, so a special interrupt that follows a gap is ignored. The unit will resend it.
    if (status.number > this.counts.specials + 1) return;
    this.control({ kind: 'acknowledge', epoch: this.epoch, number: status.number });
    if (status.number <= this.counts.specials) return;
    this.counts.specials++;
    this.specials.push(status.at);
  }

  private closeIfRefused(report: UnitReport): void {
    if (report.kind !== 'refusal' || report.refused !== this.epoch) return;
    this.close(new SilenceError(`${this.unit} has been taken by a processor or by another device test`));
  }

  private control(control: ControlMessage): void {
    this.connection.bus.publish(controlTopic(this.unit), control);
  }

  private onStatus(receive: (status: DeviceStatus) => void): Cancel {
    return this.connection.bus.subscribe(
      statusTopic,
      (it) => it.unit === this.unit && it.epoch === this.epoch && receive(it),
    );
  }

  private onReport(receive: (report: UnitReport) => void): Cancel {
    return this.connection.bus.subscribe(reportTopic, (it) => it.unit === this.unit && receive(it));
  }
}
