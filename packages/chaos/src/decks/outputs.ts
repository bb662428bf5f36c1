// Reads all that a user's decks have written, as lines that can be compared from run to run.

import { DEVICES, type DeviceType } from '@gecos/devices';
import { counted, octal, type Word } from '@gecos/ge600';
import { type FileRef, type Folder, listReel, MediaError, type Mount } from '@gecos/media';
import type { Site } from '@gecos/site';
import { bytesAt, logicalRecordsOf, lowerOf, textOfWords } from '../read-media.ts';

/** By medium: a unit's name, or words such as `reel 00101`. An empty medium is left out. */
export type Outputs = Record<string, string[]>;

export const FORM_FEED = '\f';
const PRINTER_COLUMNS = 136;
const WORDS_PER_ROW = 20;

/** `replaced` has the types whose services are the user's. `mounts` are the reels that may have been written. */
export function readOutputs(
  folder: Folder,
  site: Site,
  mounts: readonly Mount[],
  replaced: readonly DeviceType[],
): Outputs {
  const outputs: Outputs = {};
  for (const { name, type } of site.units) {
    const extension = DEVICES[type].outputExtension;
    if (!extension) continue;
    const text = bytesAt(folder.place(name + extension)).toString(type === 'paper-tape' ? 'latin1' : 'utf8');
    if (type === 'typewriter') outputs[name] = replaced.includes(type) ? consoleLines(text) : [];
    else outputs[name] = type === 'printer' && replaced.includes(type) ? printedRows(text) : linesIn(text);
  }
  const scratch: string[][] = [];
  for (const file of folder.place('reels').list().sort()) {
    const serial = /^(?!ACCT\d+\.)(\w+)\.tap$/.exec(file)?.[1];
    if (!serial) continue;
    const lines = reelLines(folder.place('reels', file), false);
    if (/^SCR\d+$/.test(serial)) scratch.push(lines);
    else outputs[`reel ${serial}`] = lines;
  }
  // Which name a scratch reel gets depends on when its job asks for it.
  outputs['the stack of scratch reels'] = scratch.sort().flatMap((lines) => [...lines, '(end of reel)']);
  for (const { name, path, sevenTrack } of mounts)
    outputs[`reel ${name}`] = reelLines(folder.outside(path), sevenTrack);
  return Object.fromEntries(Object.entries(outputs).filter(([, lines]) => lines.length > 0));
}

/** Loses nothing: a form feed is a line of its own, and a last line that has no end says so. */
function linesIn(text: string): string[] {
  const lines = text.replaceAll(FORM_FEED, `${FORM_FEED}\n`).split('\n');
  const last = lines.pop();
  return last ? [...lines, `${last}(no end of line)`] : lines;
}

/** The length of a page and the folding of a long line are a printer's own, so only the text of its rows counts. */
function printedRows(text: string): string[] {
  const rows = text.match(new RegExp(`[^\\n\\r\\f]{1,${PRINTER_COLUMNS}}`, 'g')) ?? [];
  return rows.map((row) => row.trimEnd()).filter(Boolean);
}

/**
 * Returns what jobs have typed, and the messages of their starts and ends. The system's other messages depend on the
 * faults. The lines are sorted, since jobs share the typewriter.
 */
function consoleLines(text: string): string[] {
  const isKept = (line: string): boolean =>
    /^\s*\*(SRT|FIN) /.test(line) || !/^($|\s|\*[A-Z]{3} |\w+ IS (OUT OF|BACK IN) SERVICE)/.test(line);
  const lines = text.split('\n').filter(isKept);
  return lines.map((line) => line.trim()).sort();
}

function reelLines(place: FileRef, sevenTrack: boolean): string[] {
  const lines: string[] = [];
  try {
    for (const item of place.size() ? listReel(place, { sevenTrack }) : []) {
      if (item.type === 'mark') lines.push('(mark)');
      else lines.push(...recordLines(item.data.toArray(), item.error));
    }
  } catch (error) {
    // A reel that the user has mounted may have been damaged from the start.
    if (!(error instanceof MediaError)) throw error;
    lines.push('(damage)');
  }
  return lines;
}

/** Shows a GEFRC block a logical record to a line, and any other record in rows. Neither form loses a bit. */
function recordLines(words: Word[], isFlagged: boolean): string[] {
  const heading = `(${isFlagged ? 'flagged ' : ''}record of ${counted(words.length, 'word')}`;
  const records = words.length > 0 && lowerOf(words[0]) === words.length - 1 ? logicalRecordsOf(words) : undefined;
  if (!records) {
    const rows = Array.from({ length: Math.ceil(words.length / WORDS_PER_ROW) }, (_, row) => row * WORDS_PER_ROW);
    return [`${heading})`, ...rows.map((first) => textOfWords(words.slice(first, first + WORDS_PER_ROW)))];
  }
  let at = 1;
  const lines = records.map((record) => {
    const control = words[at];
    at += 1 + record.length;
    return `${octal(control, 12)} ${textOfWords(record)}`;
  });
  return [`${heading}, block ${octal(words[0], 12)})`, ...lines];
}
