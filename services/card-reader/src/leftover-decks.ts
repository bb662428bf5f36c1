// The decks that the last boot left in a hopper's folder. After a power cut the unit's record may be lost or outdated,
// so the files themselves say what is there: a line of an index is trusted if its deck's file matches it.

import { earlierNamer, type Folder, ifPossible, latestRecord, usingFile } from '@gecos/media';
import { type Action, type ActionResult, MAX_DECKS_LISTED } from '@gecos/protocol';
import * as z from 'zod';
import { matchesChecksums } from './checked-deck.ts';
import {
  deckFileName,
  type Entry,
  encodeLines,
  entrySchema,
  type HopperFiles,
  hopperFiles,
  indexName,
  indexNumbers,
  isDeckFile,
  readIndex,
  readIntactLines,
} from './deck-index.ts';
import { linesTaken, type StackState, stackState } from './stack-state.ts';

/** The file that names each deck before it is moved, so that a `begin` that is redone after a kill still lists it. */
export const MOVES = 'moves';

const moveSchema = z.object({ id: z.string(), name: z.string(), to: z.string() });

/** Names are cut to this length in the result of `begin`, so that the list fits in a message. */
const LISTED_NAME_CHARACTERS = 1024;
const STEM_CHARACTERS = 64;
const UNNAMED = 'deck';

export type BeginAction = Extract<Action, { do: 'begin' }>;

interface Leftovers {
  /** The decks to read again, in the order in which they arrived. */
  reread: Entry[];
  listed: NonNullable<ActionResult['decks']>;
}

/**
 * Removes what the last boot no longer needed, and returns the keys of the new boot's state that protect the rest until
 * the `begin` action says what to do with it.
 */
export function findLeftovers(
  files: HopperFiles,
  earlier: StackState | undefined,
): Pick<StackState, 'hasLeftovers' | 'indexNumber'> {
  if (earlier) removeUnneeded(files, earlier);
  const names = files().list();
  if (names.some((name) => isDeckFile(name) || name === MOVES)) {
    return { hasLeftovers: true, indexNumber: (indexNumbers(names).at(-1) ?? 0) + 1 };
  }
  files().remove();
  return {};
}

/** Removes half-sent decks, and decks that were read and not kept. Only a record that matches its index is believed. */
function removeUnneeded(files: HopperFiles, earlier: StackState): void {
  const entries = ifPossible(() => readIndex(files, earlier));
  if (!entries) return;
  const whole = indexedDecks(files);
  const halfSent = Object.keys(earlier.arriving ?? {}).filter((file) => !whole.has(file));
  const read = earlier.keepsDecks ? [] : entries.slice(0, linesTaken(earlier)).map(({ id }) => deckFileName(id));
  const unneeded = new Set([...halfSent, ...read, ...(earlier.hasLeftovers ? [] : [MOVES])]);
  for (const name of files().list()) if (unneeded.has(name)) files(name).remove();
}

/**
 * Removes each leftover deck that is `finished`, and moves the others to `earlier/` unless they can be read again.
 * `inUse` has the files of the decks that came in this boot.
 */
export function sortLeftovers(
  folder: Folder,
  files: HopperFiles,
  { reread: rereads, finished = [] }: BeginAction,
  inUse: ReadonlySet<string>,
): Leftovers {
  const left = new Set(
    files()
      .list()
      .filter((name) => isDeckFile(name) && !inUse.has(name)),
  );
  for (const file of finished.map(deckFileName)) if (left.delete(file)) files(file).remove();

  const reread: Entry[] = [];
  const toMove: DeckFile[] = [];
  for (const [file, entry] of indexedDecks(files)) {
    if (!left.delete(file)) continue;
    const { id, name, checksums } = entry;
    if (rereads && (!checksums || matchesChecksums(files(file), checksums))) reread.push(entry);
    else toMove.push({ id, name, file });
  }
  // The id and the name of a deck that no index mentions are lost, so the name of its file stands in for its id.
  for (const file of left) toMove.push({ id: file.replace('.deck', ''), name: UNNAMED, file });
  moveToEarlier(folder, files, toMove);

  const isThere = new Set(folder.place('earlier').list());
  const moves = new Map(readIntactLines(files(MOVES), moveSchema).map((move) => [move.id, move]));
  for (const { id } of reread) moves.delete(id);
  const moved = [...moves.values()]
    .filter(({ to }) => isThere.has(to))
    .map(({ id, name, to }) => ({ id, name, path: folder.place('earlier', to).label }));
  const listed = [...moved, ...reread.map(({ id, name }) => ({ id, name }))]
    .slice(0, MAX_DECKS_LISTED)
    .map((deck) => ({ ...deck, name: deck.name.slice(0, LISTED_NAME_CHARACTERS) }));
  return { reread, listed };
}

interface DeckFile {
  id: string;
  name: string;
  file: string;
}

function moveToEarlier(folder: Folder, files: HopperFiles, decks: readonly DeckFile[]): void {
  if (decks.length === 0) return;
  const numbered = earlierNamer(folder);
  const moves = decks.map(({ id, name }) => ({ id, name, to: numbered(safeFileName(name)) }));
  usingFile(files(MOVES), 'write', (file) => {
    // A kill may have left part of a line at the end, so the new lines start one byte further on, after a newline.
    if (file.size() > 0) file.write(Uint8Array.of(0x0a), file.size());
    file.write(encodeLines(moves), file.size());
  });
  folder.sync();
  decks.forEach(({ file }, index) => {
    files(file).moveTo(folder.place('earlier', moves[index].to));
  });
}

/**
 * Makes a plain file name from a deck's name, which is untrusted text. It always ends in `.job`, so that it cannot be
 * the name that another service is about to give to its paper or reel.
 */
function safeFileName(name: string): string {
  const base = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
  const stem = base
    .replace(/(?<=.)\.[^.]*$/, '')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9._-]+/g, '_')
    .replace(/^[._-]+/, '')
    .slice(0, STEM_CHARACTERS);
  return `${stem || UNNAMED}.job`;
}

/** Returns the decks that any index mentions, by the names of their files, in the order in which they arrived. */
function indexedDecks(files: HopperFiles): Map<string, Entry> {
  const entries = indexNumbers(files().list()).flatMap((it) => readIntactLines(files(indexName(it)), entrySchema));
  return new Map(entries.map((entry) => [deckFileName(entry.id), entry]));
}

/** Returns the decks that a reader has accepted and not yet removed. It changes nothing, and takes no lock. */
export function keptDecks(folder: Folder, unit: string): { id: string; name: string }[] {
  const files = hopperFiles(folder, unit);
  const names = new Set(files().list());
  const record = JSON.parse(latestRecord(folder, 'devices', unit)?.json ?? '{}');
  const state = stackState.safeParse(record.device).data;
  // A kill can leave a line in the index that was never committed, for a deck that was never acknowledged.
  const committed = state && !state.hasLeftovers ? ifPossible(() => readIndex(files, state)) : undefined;
  const entries = committed ?? [...indexedDecks(files).values()];
  return entries.flatMap(({ id, name }) => (names.has(deckFileName(id)) ? { id, name } : []));
}
