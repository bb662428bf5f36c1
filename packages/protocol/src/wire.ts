// Messages as they cross NATS: JSON with a version, and words packed two to nine bytes in base64.

import { base64Length, MAX_DCWS, MAX_TRANSFER_WORDS, NO_WORDS, readBase64 } from '@gecos/ge600';
import * as z from 'zod';
import { writeJson } from './json-writer.ts';

export const PROTOCOL_VERSION = 1;

/** What nats-server accepts unless told otherwise. */
export const MAX_MESSAGE_BYTES = 1024 * 1024;

export class MessageError extends Error {
  override readonly name = 'MessageError';
}

/** A read-ahead may have the lists of two commands, each with the DCW that made it too long. */
const MAX_DATA_CHARACTERS = base64Length(MAX_TRANSFER_WORDS + 2 * (MAX_DCWS + 1));

/** The bytes of padded base64, or nothing if the text is anything else. */
export function fromBase64(text: string): Buffer | undefined {
  // Node looks only at a character's low byte, and skips what is then no digit, which leaves too few bytes.
  if (Buffer.byteLength(text) !== text.length) return undefined;
  const bytes = Buffer.from(text, 'base64');
  return text.length % 4 === 0 && bytes.length === Buffer.byteLength(text, 'base64') ? bytes : undefined;
}

export const wordsOnWire = z
  .string()
  .max(MAX_DATA_CHARACTERS)
  .transform((text, context) => {
    const words = text === '' ? NO_WORDS : readBase64(text);
    if (words) return words;
    context.addIssue({ code: 'custom', message: 'not whole words in base64' });
    return z.NEVER;
  });

export function encodeMessage(message: object): Uint8Array {
  return writeJson({ v: PROTOCOL_VERSION }, message);
}

/** A compiled schema makes the same checks several times as fast, but compiling it costs as much as this many of them. */
const USES_BEFORE_COMPILING = 50;

const validators = new WeakMap<z.ZodType, { validator: z.ZodType; uses: number }>();

function validatorOf<Message>(schema: z.ZodType<Message>): z.ZodType<Message> {
  const known = validators.get(schema) ?? { validator: schema, uses: 0 };
  if (known.uses === 0) validators.set(schema, known);
  if (++known.uses === USES_BEFORE_COMPILING) known.validator = z.compile(schema);
  return known.validator as z.ZodType<Message>;
}

export function decodeMessage<Message>(bytes: Uint8Array, schema: z.ZodType<Message>): Message {
  if (bytes.length > MAX_MESSAGE_BYTES) throw new MessageError(`longer than ${MAX_MESSAGE_BYTES} bytes`);
  let value: { v?: unknown } | null;
  try {
    value = JSON.parse((Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes)).toString());
  } catch {
    throw new MessageError('not JSON');
  }
  if (value?.v !== PROTOCOL_VERSION) throw new MessageError(`not of protocol version ${PROTOCOL_VERSION}`);
  const result = validatorOf(schema).safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new MessageError(`${issue.path.join('.') || 'message'}: ${issue.message}`);
}
