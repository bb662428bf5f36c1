// Reads a user's text file: a site, a fault plan, a device script or GMAP source. It is decoded here and nowhere else.

import { UsageError } from '@gecos/installation';
import { readFirstBytes, systemCause } from '@gecos/installation/node';
import { decodeText } from '@gecos/media';
import { deckAt, isStandardInput } from './decks.ts';
import { checkFile } from './user-file.ts';

/** This is far more than any of these files needs. It keeps a huge file that was named by mistake out of memory. */
const MAX_TEXT_FILE_BYTES = 4 * 2 ** 20;

function tooLongFor(what: string, name: string, maxBytes: number): UsageError {
  return new UsageError(`${name}: longer than ${maxBytes / 2 ** 20} MiB, so not ${what}`);
}

/** Reads a file or a pipe. `what` names the expected content in error messages, as in `a fault plan`. */
export function readTextFile(path: string, what: string, maxBytes = MAX_TEXT_FILE_BYTES): string {
  const stats = checkFile(path);
  if (!(stats.isFile() || stats.isFIFO())) throw new UsageError(`${path}: not ${what}`);
  let bytes: Uint8Array;
  try {
    bytes = readFirstBytes(path, maxBytes + 1);
  } catch (error) {
    throw new UsageError(`${path}: ${systemCause(error)}`);
  }
  if (bytes.length > maxBytes) throw tooLongFor(what, path, maxBytes);
  return decodeText(bytes);
}

/** Like `readTextFile`, but `-` is standard input, whatever its kind. `name` is the input's name in messages. */
export async function readTextInput(
  path: string,
  what: string,
  maxBytes = MAX_TEXT_FILE_BYTES,
): Promise<{ name: string; text: string }> {
  if (!isStandardInput(path)) return { name: path, text: readTextFile(path, what, maxBytes) };
  const { name, read } = deckAt(path);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of read()) {
    size += chunk.length;
    if (size > maxBytes) throw tooLongFor(what, name, maxBytes);
    chunks.push(chunk);
  }
  return { name, text: decodeText(Buffer.concat(chunks)) };
}
