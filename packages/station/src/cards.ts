// The station's card reader, which turns a deck into lines of the batch protocol. It reads in mixed mode, as GEIN does
// at the site.

import { appendFileSync, closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DeckSource } from '@gecos/client';
import { marksBinaryCard, octal } from '@gecos/ge600';
import { InstallationError, isExpectedError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import {
  blankCard,
  blankNonCharacters,
  cardToLine,
  DeckReader,
  describeFlaw,
  type OpenFile,
  printable,
} from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { FromStation } from '@gecos/protocol';

/** The report of a bad card is limited to 600 bytes, and must have room for the cause after the deck's name. */
const MAX_NAME_BYTES = 400;
const DIGITS_PER_COLUMN = 4;

/**
 * Returns the deck's name in a form that the protocol can carry. A long name keeps its end, which is the more
 * informative part.
 */
export function nameOnLine({ name }: DeckSource): string {
  return Buffer.from(printable(name)).subarray(-MAX_NAME_BYTES).toString();
}

/**
 * Copies a deck to a temporary file, because the card parser needs random access and the deck may be a pipe. The copy
 * disappears when it is closed.
 */
export async function copyToTemporaryFile(deck: DeckSource): Promise<OpenFile> {
  try {
    const { fd, copy } = unlinkedFile();
    try {
      for await (const bytes of deck.read()) appendFileSync(fd, bytes);
      return copy;
    } catch (error) {
      copy.close();
      throw error;
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    if (isExpectedError(error)) throw error;
    throw new InstallationError(`${deck.name}: cannot be copied to ${tmpdir()}: ${systemCause(error)}`);
  }
}

function unlinkedFile(): { fd: number; copy: OpenFile } {
  const folder = mkdtempSync(join(tmpdir(), 'gecos-'));
  try {
    return { fd: openSync(join(folder, 'deck'), 'a'), copy: diskFolder(folder).place('deck').open('read') };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function* deckLines(file: OpenFile, name: string, cut: boolean): Generator<string, undefined> {
  const reader = new DeckReader(file, cut);
  const card = blankCard();
  while (!reader.atEnd) {
    if (reader.takeBatchEnd()) {
      yield FromStation.gap;
      continue;
    }
    const { line } = reader.position;
    const lineFlaw = reader.read(card);
    const isBinary = marksBinaryCard(card[0]);
    const punchFlaw = isBinary ? undefined : blankNonCharacters(card);
    const flaw = lineFlaw ?? punchFlaw;
    if (flaw) yield `${FromStation.flaw} ${describeFlaw(flaw, { name, line, howToCut: 'use --cut' })}`;
    yield isBinary
      ? `${FromStation.binaryCard} ${Array.from(card, (punches) => octal(punches, DIGITS_PER_COLUMN)).join('')}`
      : `${FromStation.card} ${cardToLine(card)}`;
  }
}
