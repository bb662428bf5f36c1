// Turns the machine's decks, jobs and held listings into the job catalogue's data, and back.

import {
  type BatchJob,
  type JobTable,
  type Peripherals,
  type Platform,
  restoreJob,
  type StorageSpace,
  storeJob,
} from '@gecos/executive';
import { Words } from '@gecos/ge600';
import type { Ios, MassFile } from '@gecos/ios';
import type { Leftover, StoredFile, StoredWork } from '@gecos/journal';
import type { Stations } from '../remote/stations.ts';
import type { KeptDecks } from './kept-decks.ts';

/** A deck or a listing of an earlier boot that GEOT is to copy from disc to `earlier/`. */
export type LeftoverOnDisc = { stored: Leftover } & ({ job: BatchJob } | { name: string; file: MassFile });

export interface WorkTables {
  ios: Ios;
  platform: Platform;
  peripherals: Peripherals;
  space: StorageSpace;
  jobs: JobTable;
  stations: Stations;
  decks: KeptDecks;
  leftovers: LeftoverOnDisc[];
}

export function storeWork({ ios, peripherals, space, jobs, stations, decks, leftovers }: WorkTables): StoredWork {
  return {
    canReread: true,
    exchangedReader: peripherals.systemReaders.slice(1).at(-1)?.name,
    hasUsedMedia: jobs.hasUsedMedia,
    decks: decks.store(),
    jobs: [...jobs.active.map((job) => storeJob(job, space)), ...decks.jobsLeft],
    outputs: stations.outputs
      .filter(({ job }) => job.report.state === 'ended')
      .map(({ job, listing, keptIn, forgotten }) => ({
        job: storeJob(job, space),
        listing: listing && space.store(listing),
        isKept: keptIn !== undefined,
        forgotten,
      })),
    leftovers: leftovers.map(({ stored }) => stored),
    accounts: ios.accounting?.unsent.map((record) => record.toArray()) ?? [],
    jobsNumbered: jobs.numbered,
    remoteDecksNumbered: stations.received,
  };
}

/** Fills the tables of a machine that has just started, from a checkpoint or from the catalogue of an earlier boot. */
export function restoreWork(tables: WorkTables, work: StoredWork): void {
  const { ios, platform, space, jobs, stations, decks } = tables;
  const adopt = (file: StoredFile, what: string): MassFile | undefined => {
    const adopted = space.adopt(file);
    if (!adopted) platform.notify(`${what} is lost: it was on ${file.unit}, which has changed since`);
    return adopted;
  };
  jobs.numbered = work.jobsNumbered;
  jobs.hasUsedMedia = work.hasUsedMedia;
  stations.received = work.remoteDecksNumbered;
  for (const record of work.accounts) ios.accounting?.addAtOnce(Words.of(record));

  for (const { job: stored, listing, isKept, forgotten } of work.outputs) {
    const job = restoreJob(stored, space);
    const file = listing && adopt(listing, `the listing of job ${job.snumb}`);
    if (listing && !file) continue;
    stations.outputs.push({
      station: job.deck.station as number,
      job,
      listing: file,
      keptIn: isKept ? {} : undefined,
      forgotten,
    });
  }
  for (const job of work.jobs.filter((it) => it.listing).map((it) => restoreJob(it, space))) {
    jobs.enter(job);
    if (job.deck.station !== undefined) stations.expect(job.deck.station, job);
  }
  for (const deck of work.decks) {
    const { id, name, station, call } = deck;
    const file = deck.file && adopt(deck.file, `deck ${id} of ${name}`);
    if (deck.file && !file) continue;
    decks.restore(
      deck,
      file,
      work.jobs.filter((job) => job.deck.id === id && !job.listing),
    );
    if (file) stations.decks.push({ id, name, station: station as number, call: call as string, file });
  }
  for (const stored of work.leftovers) {
    if (stored.kind === 'job') tables.leftovers.push({ stored, job: restoreJob(stored.job, space) });
    const file = stored.kind !== 'job' && adopt(stored.file, `the ${stored.kind} ${stored.name}`);
    if (file) tables.leftovers.push({ stored, name: stored.name, file });
  }
}
