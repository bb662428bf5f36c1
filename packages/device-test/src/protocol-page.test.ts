// Checks that the examples and subjects in docs/protocol.md match the real messages.

import { readdirSync, readFileSync } from 'node:fs';
import { BCD_GLYPHS, bci } from '@gecos/ge600';
import * as messages from '@gecos/protocol';
import { expect, test } from 'vitest';
import * as z from 'zod';

const inDocs = (path) => new URL(`../../../docs/${path}`, import.meta.url);
const page = readFileSync(inDocs('protocol.md'), 'utf8');
const schemas = readdirSync(inDocs('schemas')).map((name) =>
  JSON.parse(readFileSync(inDocs(`schemas/${name}`), 'utf8')),
);

test("the page's messages fit the schemas of their subjects, and only with their version", () => {
  const shown = [...page.matchAll(/^([\w.]+) +(\{.*\})$/gm)];
  expect(shown.length).toBeGreaterThan(10);
  for (const [, subject, json] of shown) {
    const title = `gecos.SITE.${subject.replace('PR2', 'UNIT').replace('c1', 'CLIENT')}`;
    const schema = z.fromJSONSchema(schemas.find((it) => it.title === title));
    expect(schema.safeParse(JSON.parse(json)).error, json).toBeUndefined();
    expect(schema.safeParse({ ...JSON.parse(json), v: 2 }).success).toBe(false);
  }
});

test('the page names every subject, and packs words as the bus does', () => {
  const declared = Object.entries(messages).filter(([name]) => /(Topic|Query)$/.test(name) && name !== 'defineQuery');
  for (const [, value] of declared) {
    const it = typeof value === 'function' ? value('UNIT') : value;
    expect(page).toContain(`\`${(it.topic ?? it).subject}\``);
  }
  for (const text of ['HELLO ', 'HELLO WORLD ']) {
    const { data } = JSON.parse(Buffer.from(messages.encodeMessage({ data: bci(text) })).toString());
    expect(page).toContain(`| \`${text}\` | \`${data}\` |`);
  }
  expect(page).toContain(BCD_GLYPHS);
});
