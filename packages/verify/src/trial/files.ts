// The parts and the chunks of "Optional questions" in docs/protocol.md.

import type { FilePart, UploadChunk } from '@gecos/protocol';
import { expectEqual, expectText } from './expect.ts';

/** Returns the chunk that has a file's bytes from `offset` to `end`. The file is given a character a byte. */
export function chunkOfFile(id: string, file: string, offset = 0, end = file.length): UploadChunk {
  return { id, name: id, length: file.length, offset, bytes: btoa(file.slice(offset, end)) };
}

/** Fails unless the part has all of a short file from this byte on. */
export function expectPart({ bytes, length }: FilePart, file: string, from: number): void {
  expectText(`the part from byte ${from}`, file.slice(from), Buffer.from(bytes, 'base64').toString('latin1'));
  expectEqual('`length`', file.length, length);
}

export function expectNewVersion(before: FilePart, after: FilePart): void {
  expectEqual('whether `version` has changed', true, after.version !== before.version);
}
