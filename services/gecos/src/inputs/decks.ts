import { createReadStream } from 'node:fs';
import type { DeckSource } from '@gecos/client';
import { type Setup, UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { checkDeckSize, withLineLimit } from './size-limits.ts';
import { checkFile, checkNotOutput } from './user-file.ts';

function streamedDeck(name: string, open: () => AsyncIterable<Uint8Array>): DeckSource {
  return {
    name,
    async *read() {
      try {
        let size = 0;
        for await (const chunk of withLineLimit(name, open())) {
          size += chunk.length;
          checkDeckSize(name, size);
          yield chunk;
        }
      } catch (error) {
        throw error instanceof UsageError ? error : new UsageError(`${name}: ${systemCause(error)}`);
      }
    },
  };
}

export const isStandardInput = (path: string): boolean => path === '-' || path === '/dev/stdin';

/**
 * Checks the path and returns its deck. Pass `setup` if an installation is about to start, to refuse a deck that is one
 * of its output files.
 */
export function deckAt(path: string, setup?: Setup): DeckSource {
  if (isStandardInput(path)) return streamedDeck('stdin', () => process.stdin);
  const stats = checkFile(path);
  if (!stats.isFile() && !stats.isFIFO()) throw new UsageError(`${path}: a deck must be a file or a pipe`);
  checkDeckSize(path, stats.size);
  if (setup) checkNotOutput(path, setup);
  return streamedDeck(path, () => createReadStream(path));
}
