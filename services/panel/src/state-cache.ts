// What the panel knows of the installation. It asks only because a page has asked, and no more often for many pages
// than for one, so the machine does the same work for a slow browser, a quick one, or twenty.

import { type Cancel, type Client, NoAnswerError, type ServiceContext, serve } from '@gecos/bus';
import { targetsOf, whyOutOfReach } from '@gecos/faults';
import {
  controlTopic,
  defineQuery,
  iocQuery,
  type Query,
  type Room,
  reportTopic,
  roomQuery,
  type TimelineTransfer,
} from '@gecos/protocol';
import * as z from 'zod';
import { type Health, MAX_TRANSFERS, POLL_MS, type Scene } from './api.ts';

/** A service that has owed an answer for this long is shown as silent. */
const SILENT_MS = 600;

/** How long a page waits for fresh news before it is given the old. */
const FRESH_MS = 150;

/** A little under a page's own pace, so that a page that asks early is not given the same news twice. */
const LEAST_GAP_MS = 0.8 * POLL_MS;

/** What was asked before a rest this long is no longer awaited. */
const REST_MS = 20 * POLL_MS;

export class StateCache {
  private readonly context: ServiceContext;
  private readonly client: Client;
  private readonly name: string;
  /** A question to itself, whose answer shows that the NATS server is up. */
  private readonly echo: Query<object, object>;
  private readonly cancels: Cancel[];
  private readonly views: Scene['views'] = {};
  /** By service: when it was first asked something that it has not answered. */
  private readonly owedSince = new Map<string, number>();
  /** By id, in the order of their last changes. */
  private readonly transfers = new Map<number, { transfer: TimelineTransfer; change: number }>();
  private room: Room | undefined;
  private changes = 0;
  private processorChanges = 0;
  private lookedAtMs = Number.NEGATIVE_INFINITY;
  private isAskingRoom = false;

  /** `name` is that of the client, which no earlier panel has had. */
  constructor(context: ServiceContext, client: Client, name: string) {
    this.context = context;
    this.client = client;
    this.name = name;
    this.echo = defineQuery(`client.${name}.echo`, z.object({}), z.object({}));
    this.cancels = [serve(context.bus, this.echo, () => ({}))];
  }

  async scene(era: string, after: number): Promise<Scene> {
    const { site, clock } = this.context;
    if (clock.now() - this.lookedAtMs >= LEAST_GAP_MS) await this.look();
    const { room, views } = this;
    const present = `${this.name}-${room?.epoch ?? 0}`;
    const from = era === present ? after : 0;
    const kinds = [...targetsOf(site)].map(([target, all]) => [
      target,
      all.filter((kind) => !whyOutOfReach({ target, kind }, room?.reach ?? 'none')),
    ]);
    return {
      site: site.name,
      era: present,
      room,
      health: Object.fromEntries(this.services.map((service) => [service, this.healthOf(service)])),
      views,
      faults: Object.fromEntries(kinds),
      lineCounts: Object.fromEntries(
        site.units.flatMap((it) => (it.type === 'datanet-30' ? [[it.name, it.lines]] : [])),
      ),
      transfers: [...this.transfers.values()].flatMap(({ transfer, change }) => (change > from ? transfer : [])),
      changes: this.changes,
    };
  }

  stop(): void {
    for (const cancel of this.cancels.splice(0)) cancel();
  }

  private get services(): string[] {
    return ['nats', 'processor', 'ioc', ...new Set(this.context.site.units.map((it) => it.type))];
  }

  private healthOf(service: string): Health {
    const owedMs = this.context.clock.now() - (this.owedSince.get(service) ?? Number.POSITIVE_INFINITY);
    return owedMs >= SILENT_MS ? 'silent' : 'up';
  }

  private async look(): Promise<void> {
    const { clock } = this.context;
    if (clock.now() - this.lookedAtMs > REST_MS) this.owedSince.clear();
    this.lookedAtMs = clock.now();
    for (const service of this.services) if (!this.owedSince.has(service)) this.owedSince.set(service, clock.now());
    const answers = [this.callRoll(), this.ask('nats', this.echo, {}), this.ask('ioc', iocQuery, {}), this.askRoom()];
    await Promise.race([Promise.all(answers), new Promise((resolve) => setTimeout(resolve, FRESH_MS))]);
  }

  /** It listens only for the moment, since every operator's action is answered on the same subject. */
  private callRoll(): Promise<void> {
    const { site, bus, clock } = this.context;
    const missing = new Map(site.units.map(({ name, type }) => [name, type]));
    return new Promise((resolve) => {
      const end = (): void => {
        unsubscribe();
        cancelWait();
        resolve();
      };
      const unsubscribe = bus.subscribe(reportTopic, (report) => {
        const type = missing.get(report.unit);
        if (report.kind !== 'present' || !type) return;
        this.owedSince.delete(type);
        this.views[report.unit] = report.epoch === this.room?.epoch || !this.room ? report.view : undefined;
        missing.delete(report.unit);
        if (missing.size === 0) end();
      });
      const cancelWait = clock.after(SILENT_MS, end);
      for (const unit of missing.keys()) bus.publish(controlTopic(unit), { kind: 'roll-call' });
    });
  }

  private async ask<Question, Reply>(
    service: string,
    query: Query<Question, Reply>,
    question: Question,
  ): Promise<Reply | undefined> {
    try {
      const reply = await this.client.ask(query, question, { patienceMs: 2 * SILENT_MS });
      this.owedSince.delete(service);
      return reply;
    } catch (error) {
      if (error instanceof NoAnswerError) return undefined;
      throw error;
    }
  }

  private async askRoom(): Promise<void> {
    if (this.isAskingRoom) return;
    this.isAskingRoom = true;
    const reply = await this.ask('processor', roomQuery, { after: this.processorChanges });
    this.isAskingRoom = false;
    if (!reply) return;
    const { transfers } = this;
    if (reply.room.epoch !== this.room?.epoch) transfers.clear();
    this.room = reply.room;
    this.processorChanges = reply.changes;
    for (const transfer of reply.transfers) {
      transfers.delete(transfer.id);
      transfers.set(transfer.id, { transfer, change: ++this.changes });
    }
    for (const id of transfers.keys()) if (transfers.size > MAX_TRANSFERS) transfers.delete(id);
  }
}
