// The commands that a page can send. Each becomes the same query on the bus that the gecos command uses.

import type { Client } from '@gecos/bus';
import {
  chunksOfDeck,
  faultFields,
  type InstallationReport,
  injectQuery,
  installationQuery,
  keyboardQuery,
  MAX_TEXT_CHARACTERS,
  paperQuery,
  type Query,
  readPaper,
  settingsFields,
  settingsQuery,
  stackQuery,
} from '@gecos/protocol';
import { type Site, unitsOf } from '@gecos/site';
import * as z from 'zod';
import { POLL_MS } from './api.ts';
import { HttpError } from './http-error.ts';

/** How long a command waits for its reply: long enough for a killed process to restart. */
const TIMEOUT_MS = 10_000;

const MAX_NAME_CHARACTERS = 200;

const typedLine = z.object({ line: z.string().max(MAX_TEXT_CHARACTERS) });

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

function parsed<Value>(schema: z.ZodType<Value>, body: Uint8Array): Value {
  let value: unknown;
  try {
    value = JSON.parse(utf8.decode(body));
  } catch {
    throw new HttpError(400, 'the request is not JSON');
  }
  const { data, error } = schema.safeParse(value);
  if (error) throw new HttpError(400, `${error.issues[0].path.join('.') || 'the request'}: ${error.issues[0].message}`);
  return data;
}

export class PanelCommands {
  private readonly site: Site;
  private readonly client: Client;
  private readonly name: string;
  private commandsSent = 0;

  constructor(site: Site, client: Client, name: string) {
    this.site = site;
    this.client = client;
    this.name = name;
  }

  async submit(name: string, bytes: Uint8Array): Promise<{ deck: string }> {
    const { state, epoch, reader } = await this.awaitRestart();
    if (state !== 'running') throw new HttpError(409, `the installation is not running, but ${state}`);
    const heading = { epoch, deck: this.newId(), name: name.slice(0, MAX_NAME_CHARACTERS), cut: false };
    for (const chunk of chunksOfDeck(bytes)) await this.ask(stackQuery(reader), { ...heading, ...chunk });
    return { deck: heading.deck };
  }

  type(body: Uint8Array): Promise<object> {
    const [console] = unitsOf(this.site, 'typewriter');
    return this.ask(keyboardQuery(console.name), { id: this.newId(), ...parsed(typedLine, body) });
  }

  inject(body: Uint8Array): Promise<object> {
    return this.ask(injectQuery, { id: this.newId(), fault: parsed(faultFields, body), seed: this.commandsSent });
  }

  set(body: Uint8Array): Promise<object> {
    return this.ask(settingsQuery, parsed(settingsFields, body));
  }

  /** Yields a unit's paper in chunks, up to `to`, or else up to its length when the first chunk was read. */
  async *paper(unit: string, from: number, to: number | undefined): AsyncGenerator<string> {
    const hasPaper = this.site.units.some(
      (it) => it.name === unit && (it.type === 'printer' || it.type === 'typewriter'),
    );
    if (!hasPaper) throw new HttpError(404, 'there is no such printer or typewriter');
    for await (const { text } of readPaper((range) => this.ask(paperQuery(unit), range), from, to)) yield text;
  }

  private async awaitRestart(): Promise<InstallationReport> {
    for (let waitedMs = 0; ; waitedMs += POLL_MS) {
      const report = await this.ask(installationQuery, {});
      if (report.state !== 'booting' || waitedMs >= TIMEOUT_MS) return report;
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }

  private newId(): string {
    return `${this.name}-${++this.commandsSent}`;
  }

  private ask<Question, Reply>(query: Query<Question, Reply>, question: Question): Promise<Reply> {
    return this.client.ask(query, question, { patienceMs: TIMEOUT_MS });
  }
}
