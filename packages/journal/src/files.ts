// The processor's files, which are in `processor/`. The catalogue and the checkpoint are durable records, as a unit's is.

import { NO_WORDS } from '@gecos/ge600';
import {
  earlierPlace,
  encodeUtf8,
  type Folder,
  latestRecord,
  MediaError,
  RecordFile,
  writeWholeFile,
} from '@gecos/media';
import { natural } from '@gecos/protocol';
import * as z from 'zod';
import { HISTORY_NAME, JobHistory } from './history.ts';
import { JournalFile } from './journal-file.ts';
import { workSchema } from './work.ts';

const SUBFOLDER = 'processor';
const FORMAT_VERSION = 1;

const catalogueSchema = z.object({
  epoch: natural,
  /** The id that the last launcher gave its processor. */
  launch: z.string().optional(),
  /** The boot of the host whose memory may hold writes that are not on the disk. Absent if all have been synced. */
  unsyncedOn: z.string().optional(),
  /** True once the boot is over for good, by a stop with no work unfinished or by a failure. */
  isClosed: z.boolean(),
  failure: z.string().optional(),
  /** The machine's last exception, and how often it has come. */
  exception: z.object({ text: z.string(), count: natural }).optional(),
  /** How far the journal had got: the number of its checkpoint, and its length. */
  checkpoint: natural,
  journalBytes: natural,
  endedFrom: natural.default(0),
  endedBytes: natural,
  work: workSchema,
});

const checkpointSchema = z.object({
  number: natural,
  build: z.string().optional(),
  site: z.unknown(),
  /** What the launcher was started with at the boot. The processor only keeps it. */
  setup: z.unknown().optional(),
  endedFrom: natural.default(0),
  endedBytes: natural,
  /** Absent in a boot's first checkpoint, whose journal starts with the boot. */
  machine: z.unknown().optional(),
});

export type Catalogue = z.output<typeof catalogueSchema>;
export type Checkpoint = z.output<typeof checkpointSchema>;

function parse<Value>(schema: z.ZodType<Value>, label: string, json: string | undefined): Value | undefined {
  if (json === undefined) return undefined;
  const value = JSON.parse(json);
  if (value.version > FORMAT_VERSION) {
    throw new MediaError(`${label}: written in format ${value.version} by a later gecos; use that, or another folder`);
  }
  return schema.safeParse(value, { jitless: true }).data;
}

/** The list of ended jobs does not count, since it outlasts the others. Nor does a hidden file, which is not ours. */
const isProcessorFile = (name: string): boolean => name !== HISTORY_NAME && /^[a-z][a-z0-9.]*$/.test(name);

export const hasProcessorFiles = (folder: Folder): boolean => folder.place(SUBFOLDER).list().some(isProcessorFile);

function readUnlocked<Value>(folder: Folder, name: string, schema: z.ZodType<Value>): Value | undefined {
  return parse(schema, folder.place(SUBFOLDER, name).label, latestRecord(folder, SUBFOLDER, name)?.json);
}

/** Reads the catalogue without locking it. Returns undefined if there is none, or both its files are damaged. */
export const readCatalogue = (folder: Folder): Catalogue | undefined =>
  readUnlocked(folder, 'catalogue', catalogueSchema);

/** Like `readCatalogue`, for the checkpoint. */
export const readCheckpoint = (folder: Folder): Checkpoint | undefined =>
  readUnlocked(folder, 'checkpoint', checkpointSchema);

export class ProcessorFiles {
  /** Undefined if there is none, or both its files are damaged. So is `checkpoint`. */
  catalogue: Catalogue | undefined;
  checkpoint: Checkpoint | undefined;
  journal: JournalFile;
  readonly history: JobHistory;
  readonly catalogueFile: RecordFile;
  readonly checkpointFile: RecordFile;
  private readonly folder: Folder;
  private readonly opened: { close(): void }[] = [];

  /** Throws an InUseError if another processor has the files. */
  constructor(folder: Folder) {
    this.folder = folder;
    this.history = new JobHistory(folder);
    try {
      this.catalogueFile = this.keep(new RecordFile(folder, SUBFOLDER, 'catalogue'));
      this.checkpointFile = this.keep(new RecordFile(folder, SUBFOLDER, 'checkpoint'));
      const laterFormat = this.catalogueFile.laterFormat ?? this.checkpointFile.laterFormat;
      if (laterFormat) throw new MediaError(laterFormat);
      this.catalogue = parse(catalogueSchema, this.catalogueFile.label, this.catalogueFile.latest?.json);
      this.checkpoint = parse(checkpointSchema, this.checkpointFile.label, this.checkpointFile.latest?.json);
      this.journal = this.keep(new JournalFile(folder.place(SUBFOLDER, 'journal')));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** True under `--fsync`. */
  get isDurable(): boolean {
    return this.folder.isDurable;
  }

  append(entry: object): void {
    this.journal.append(entry);
    if (this.isDurable) this.folder.sync();
  }

  writeEarlier(name: string, text: string): void {
    writeWholeFile(this.folder.place('earlier', name), encodeUtf8(text));
  }

  /** Syncs the catalogue, and all that has been written before it. */
  writeCatalogue(catalogue: Catalogue): void {
    commit(this.catalogueFile, catalogue);
    this.catalogue = catalogue;
  }

  /** Syncs the checkpoint, and then cuts the journal. */
  writeCheckpoint(contents: Omit<Checkpoint, 'number'>): void {
    const number = Math.max(this.checkpoint?.number ?? 0, this.catalogue?.checkpoint ?? 0) + 1;
    const checkpoint = { number, ...contents };
    commit(this.checkpointFile, checkpoint);
    this.checkpoint = checkpoint;
    this.journal.cut(number);
  }

  /** Moves the journal to `earlier/`, and opens an empty one. */
  setJournalAside(): void {
    const place = this.folder.place(SUBFOLDER, 'journal');
    if (!place.size()) return;
    place.moveTo(earlierPlace(this.folder, 'journal'));
    const journal = this.keep(new JournalFile(place));
    this.opened.splice(this.opened.indexOf(this.journal), 1)[0].close();
    this.journal = journal;
  }

  close(): void {
    for (const file of this.opened.splice(0).reverse()) file.close();
  }

  /** Removes all but this much of the list of ended jobs. */
  remove(endedBytes: number): void {
    const { folder } = this;
    this.close();
    if (endedBytes === 0) return void folder.place(SUBFOLDER).remove();
    this.history.trim(endedBytes);
    for (const name of folder.place(SUBFOLDER).list())
      if (isProcessorFile(name)) folder.place(SUBFOLDER, name).remove();
  }

  private keep<File extends { close(): void }>(file: File): File {
    this.opened.push(file);
    return file;
  }
}

function commit(file: RecordFile, value: object): void {
  file.commit({ json: JSON.stringify({ version: FORMAT_VERSION, ...value }), data: NO_WORDS }, true);
}
