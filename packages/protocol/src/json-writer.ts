// The JSON of a message, written straight into bytes. `JSON.stringify` would look at each digit
// of the words for one to escape, and its text would then be copied twice, which costs a cluster a tenth of its rate.

import { base64Length, Words, writeBase64 } from '@gecos/ge600';

/** Messages are cut from a slab. No part of one is used twice, so a caller may keep what it is given. */
const SLAB_BYTES = 128 * 1024;
const LONGEST_NUMBER = String(Number.MAX_SAFE_INTEGER).length;

const [QUOTE, BACKSLASH, COLON, COMMA, ZERO, SPACE, TILDE] = Buffer.from('"\\:,0 ~');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');

let slab = Buffer.allocUnsafeSlow(0);
let view = new DataView(slab.buffer);
/** Where the message in hand begins, and where its next byte goes. */
let start = 0;
let at = 0;

/** One object with the fields of all the parts. They hold only plain data and Words: no `toJSON` is called. */
export function writeJson(...parts: object[]): Uint8Array {
  start = at;
  put(OPEN_OBJECT);
  for (const part of parts) putFields(part);
  close(CLOSE_OBJECT);
  return new Uint8Array(view.buffer, start, at - start);
}

function makeRoom(bytes: number): void {
  if (at + bytes <= slab.length) return;
  const next = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, 2 * (at - start + bytes)));
  at = slab.copy(next, 0, start, at);
  start = 0;
  slab = next;
  view = new DataView(slab.buffer);
}

function put(byte: number): void {
  makeRoom(1);
  slab[at++] = byte;
}

/** Each item is followed by a comma, and the bracket takes the place of the last. */
function close(bracket: number): void {
  if (slab[at - 1] === COMMA) at--;
  put(bracket);
}

function putFields(object: object): void {
  for (const key in object) {
    const value = (object as Record<string, unknown>)[key];
    if (value === undefined) continue;
    putString(key);
    put(COLON);
    putValue(value);
    put(COMMA);
  }
}

function putValue(value: unknown): void {
  if (typeof value === 'number' && value >= 0 && Number.isSafeInteger(value)) putCount(value);
  else if (typeof value === 'string') putString(value);
  else if (typeof value === 'boolean') putAscii(value ? 'true' : 'false');
  else if (typeof value !== 'object' || value === null) putText(JSON.stringify(value ?? null));
  else if (value instanceof Words) putWords(value);
  else if (Array.isArray(value)) {
    put(OPEN_LIST);
    for (const item of value) {
      putValue(item);
      put(COMMA);
    }
    close(CLOSE_LIST);
  } else {
    put(OPEN_OBJECT);
    putFields(value);
    close(CLOSE_OBJECT);
  }
}

function putCount(count: number): void {
  makeRoom(LONGEST_NUMBER);
  let digits = 1;
  for (let bound = 10; bound <= count; bound *= 10) digits++;
  for (let place = at + digits - 1, left = count; place >= at; place--) {
    const tens = Math.floor(left / 10);
    slab[place] = ZERO + (left - 10 * tens);
    left = tens;
  }
  at += digits;
}

function putWords(words: Words): void {
  put(QUOTE);
  makeRoom(base64Length(words.length));
  at = writeBase64(words, view, at);
  put(QUOTE);
}

function putString(text: string): void {
  makeRoom(text.length + 2);
  const bytes = slab;
  let next = at;
  bytes[next++] = QUOTE;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < SPACE || code > TILDE || code === QUOTE || code === BACKSLASH) {
      putText(JSON.stringify(text));
      return;
    }
    bytes[next++] = code;
  }
  bytes[next++] = QUOTE;
  at = next;
}

function putAscii(text: string): void {
  for (let index = 0; index < text.length; index++) put(text.charCodeAt(index));
}

function putText(text: string): void {
  makeRoom(Buffer.byteLength(text));
  at += slab.write(text, at);
}
