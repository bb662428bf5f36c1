// Prints the library's types for a site, a plan and a summary from their schemas. The types that zod infers cannot be
// published, since a user's compiler would then need zod and every workspace.

import { DEVICE_FAULT_KINDS, DEVICE_TYPES, DEVICES } from '@gecos/devices';
import { targetsOf } from '@gecos/faults';
import { faultFields, faultReport, jobSummary, runSummary, strike } from '@gecos/protocol';
import { makeSite, siteSchema } from '@gecos/site';
import type * as z from 'zod';

type Schema = z.core.JSONSchema.JSONSchema;
type Side = 'input' | 'output';

const literals = (values: readonly unknown[]): string => values.map((it) => JSON.stringify(it)).join(' | ');

const jsonSchema = (schema: z.ZodType, io: Side): Schema => schema.toJSONSchema({ io });

/** These have names of their own, by which the other types refer to them. */
const PARTS = { Job: jobSummary, PlannedFault: faultReport, Strike: strike };

function nameOf(schema: Schema): string | undefined {
  const keysOf = ({ properties }: Schema): string => JSON.stringify(properties);
  return Object.entries(PARTS).find(([, part]) => keysOf(jsonSchema(part, 'output')) === keysOf(schema))?.[0];
}

function membersOf({ properties = {}, required = [] }: Schema, io: Side): string {
  const members = Object.entries(properties as Record<string, Schema>).map(([key, value]) => {
    const comment = value.default === undefined ? '' : `/** The default is ${JSON.stringify(value.default)}. */\n`;
    return `${comment}${key}${required.includes(key) ? '' : '?'}: ${typeOf(value, io)};`;
  });
  return `{\n${members.join('\n')}\n}`;
}

function typeOf(schema: Schema, io: Side): string {
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices) return `(${choices.map((it) => typeOf(it, io)).join(' | ')})`;
  if (schema.const !== undefined) return literals([schema.const]);
  if (schema.enum?.join() === DEVICE_TYPES.join()) return 'DeviceType';
  if (schema.enum) return `(${literals(schema.enum)})`;
  switch (schema.type) {
    case 'integer':
      return 'number';
    case 'number':
    case 'string':
    case 'boolean':
      return schema.type;
    case 'array':
      return `${io === 'input' ? 'readonly ' : ''}${typeOf(schema.items as Schema, io)}[]`;
    case 'object':
      if (!schema.properties) return `Record<string, ${typeOf(schema.additionalProperties as Schema, io)}>`;
      return nameOf(schema) ?? membersOf(schema, io);
    default:
      throw new Error(`no type can be printed for ${JSON.stringify(schema)}`);
  }
}

function interfaceOf(name: string, schema: z.ZodType, io: Side): string {
  return `export interface ${name} ${membersOf(jsonSchema(schema, io), io)}`;
}

/** The default site has every type of device, and so every target but the units of other sites. */
function faultType(): string {
  const site = makeSite();
  const services = [...targetsOf(site)].filter(([target]) => !site.units.some(({ name }) => name === target));
  const ofDevices = services.filter(([target]) => target in DEVICES).map(([, kinds]) => kinds);
  const shared = ofDevices[0].filter((kind) => ofDevices.every((kinds) => kinds.includes(kind)));
  const pairs = services.map(([target, kinds]) => {
    const own = kinds.filter((kind) => !shared.includes(kind)).map((kind) => literals([kind]));
    const kind = target in DEVICES ? ['DeviceServiceKind', ...own].join(' | ') : literals(kinds);
    return `{ target: ${literals([target])}; kind: ${kind} }`;
  });
  const unit = `{ target: Uppercase<string>; kind: ${literals(DEVICE_FAULT_KINDS)} }`;
  return `export type Fault = FaultOptions & (${[...pairs, unit].join(' | ')});

    /** The kinds that the service of every type of device can have. */
    type DeviceServiceKind = ${literals(shared)};`;
}

export function schemaTypes(): string {
  return [
    '// `make schemas` writes this file from the schemas of a site, a plan and a summary. Do not edit it.',
    `export type DeviceType = ${literals(DEVICE_TYPES)};`,
    `/** What a site file holds. docs/site.md describes each key. */\n${interfaceOf('Site', siteSchema, 'input')}`,
    `/** When and how a fault strikes. docs/faults.md describes each key. */
    ${interfaceOf('FaultOptions', faultFields.omit({ target: true, kind: true }), 'input')}`,
    `/** A target in capitals is a unit, which is checked against the site at run time. */\n${faultType()}`,
    `/** What summary.json holds. docs/using.md describes each key. */\n${interfaceOf('Summary', runSummary, 'output')}`,
    ...Object.entries(PARTS).map(([name, schema]) => interfaceOf(name, schema, 'output')),
  ].join('\n\n');
}
