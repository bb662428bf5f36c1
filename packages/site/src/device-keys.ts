// Turns the site keys in a device's description, which are plain data, into zod schemas and TypeScript types.

import type { Descriptions, DeviceType, SiteKey, SiteKeys } from '@gecos/devices';
import * as z from 'zod';

type ValueOf<Key> = Key extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Key extends { of: infer Keys }
    ? ValuesOf<Keys>[]
    : Key extends { optional: true }
      ? number | undefined
      : number;

type ValuesOf<Keys> = { -readonly [Name in keyof Keys]: ValueOf<Keys[Name]> };

/** The values of a type's own keys on a unit or on a subsystem, with the defaults filled in. */
export type DeviceValues<Type extends DeviceType, Level extends 'unitKeys' | 'subsystemKeys'> =
  Descriptions[Type]['site'] extends Record<Level, infer Keys> ? ValuesOf<Keys> : unknown;

export function shapeOf(keys: SiteKeys = {}): z.ZodRawShape {
  return Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, schemaOf(key)]));
}

function schemaOf(key: SiteKey): z.ZodType {
  if (key.kind === 'list') return z.array(z.strictObject(shapeOf(key.of))).default([]);
  const schema: z.ZodType = key.kind === 'choice' ? choiceSchema(key.choices) : numberSchema(key);
  if (key.default !== undefined) return schema.default(key.default);
  return 'optional' in key ? schema.optional() : schema;
}

export function numberSchema({ kind, min, max }: Extract<SiteKey, { min: number }>): z.ZodNumber {
  const schema = (kind === 'integer' ? z.int() : z.number()).min(min);
  return max === undefined ? schema : schema.max(max);
}

function choiceSchema(choices: readonly string[]): z.ZodType {
  if (!choices.some((choice) => /^\d+$/.test(choice))) return z.enum(choices);
  // YAML reads a choice such as 1004 as a number.
  return z.preprocess((value) => (typeof value === 'number' ? `${value}` : value), z.enum(choices));
}
