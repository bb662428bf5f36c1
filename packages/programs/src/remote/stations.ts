// What the system holds for remote stations: decks that wait for GEIN, and jobs whose output waits to be fetched. Both
// go by station ID alone, so a station can hang up and fetch its output on a later call.

import type { AllocationScheduler, BatchJob, Dispatcher, JobRunner, Platform, StorageSpace } from '@gecos/executive';
import { twoCharacters } from '@gecos/ge600';
import type { MassFile, Program } from '@gecos/ios';

const MAX_DECKS = 256;
/** Beyond this, listings are printed at the site: first those that were kept, and then new ones. */
const MAX_LISTINGS = 128;
/** Beyond this, the oldest job whose listing was printed at the site is forgotten. */
const MAX_OUTPUTS = 1024;
/** Kept listings are also printed at the site while less than this share of the discs is free. */
const FREE_SHARE_TO_KEEP = 0.5;
/** A listing that cannot be read back is offered in this many calls, since the disc may recover. */
const MAX_FAILED_READS = 3;
const MAX_STATUS_LINES = 20;

/** A deck on disc, in GEFRC blocks of cards and DeckNotes. */
export interface SpooledDeck {
  id: string;
  station: number;
  /** The id of the first deck of its call. */
  call: string;
  file: MassFile;
}

export interface HeldOutput {
  station: number;
  job: BatchJob;
  /** Nothing if it was printed at the site. */
  listing?: MassFile;
  /** The last call that was told how the job ended, and left its output here. */
  keptIn?: object;
  /** A station has begun to fetch it, or GEOT to print it at the site. */
  goingTo?: 'station' | 'printer';
  /** The station's jobs just before this one that were forgotten before it was told of them. */
  forgotten: number;
  failedReads: number;
}

interface StationsDependencies {
  platform: Platform;
  space: StorageSpace;
  scheduler: AllocationScheduler;
  dispatcher: Dispatcher;
  jobRunner: JobRunner;
}

export class Stations {
  /** GEIN takes the first off when it has read it. */
  readonly decks: SpooledDeck[] = [];
  /** The programs that sleep until something here changes. */
  readonly watchers: Program[] = [];
  /** In the order in which the jobs were read. */
  readonly outputs: HeldOutput[] = [];
  private readonly deps: StationsDependencies;
  private readonly firstDecks = new WeakMap<object, string>();
  private received = 0;

  constructor(deps: StationsDependencies) {
    this.deps = deps;
  }

  get listings(): MassFile[] {
    return this.outputs.flatMap(({ listing }) => listing ?? []);
  }

  get hasRoomForListing(): boolean {
    return this.listings.length < MAX_LISTINGS;
  }

  /** The oldest kept listing, if its room is needed. GEOT is to print it, and then call `printed`. */
  takeListingToEvict(): HeldOutput | undefined {
    if (this.hasRoomForListing && this.deps.space.freeShare >= FREE_SHARE_TO_KEEP) return undefined;
    const output = this.outputs.find(({ listing, keptIn, goingTo }) => listing && keptIn && goingTo !== 'station');
    if (output) output.goingTo = 'printer';
    return output;
  }

  printed(output: HeldOutput): void {
    if (output.listing) this.release(output.listing);
    output.listing = undefined;
    output.goingTo = undefined;
    this.changed();
  }

  /** A first link for a deck or a listing. */
  createFile(): MassFile | undefined {
    const { space } = this.deps;
    return space.hasRoomToSpool ? space.startOnDisc('link') : undefined;
  }

  grow(file: MassFile): boolean {
    const { space } = this.deps;
    return space.hasRoomToSpool && space.grow(file, 1);
  }

  release(file: MassFile): void {
    this.deps.space.release(file);
    this.deps.scheduler.requestPass();
  }

  /** False if too many decks are waiting. The decks of one `call` are one submission. */
  queue(station: number, file: MassFile, call: object = {}): boolean {
    if (this.decks.length === MAX_DECKS) return false;
    file.position = 0;
    const id = `R${++this.received}`;
    const first = this.firstDecks.get(call) ?? id;
    this.firstDecks.set(call, first);
    this.decks.push({ id, station, call: first, file });
    this.changed();
    return true;
  }

  /** At a stop. A deck of which GEIN has made no job has made no news. */
  announceUnread(): void {
    for (const { id, station } of this.decks) {
      this.deps.platform.announce({ kind: 'deck', deck: id, name: `station ${twoCharacters(station)}, deck ${id}` });
    }
  }

  expect(station: number, job: BatchJob): void {
    if (this.outputs.push({ station, job, forgotten: 0, failedReads: 0 }) > MAX_OUTPUTS) this.forgetOne();
  }

  outputOf(job: BatchJob): HeldOutput | undefined {
    return this.outputs.find((output) => output.job === job);
  }

  /**
   * A station gets its output in the order in which it sent the jobs. What was kept in this call is passed over, and
   * with `onlyNew` what was kept in any.
   */
  nextFor(station: number, call: object, onlyNew = false): HeldOutput | 'wait' | 'none' {
    const first = this.outputs.find((it) => it.station === station && (onlyNew ? !it.keptIn : it.keptIn !== call));
    if (first) return first.job.report.state === 'ended' && first.goingTo !== 'printer' ? first : 'wait';
    return this.decks.some((deck) => deck.station === station) ? 'wait' : 'none';
  }

  keep(output: HeldOutput, call: object): void {
    output.keptIn = call;
    output.goingTo = undefined;
    output.forgotten = 0;
  }

  /** The station has all that it was sent. `isCut`: the rest of the listing could not be read. */
  accept(output: HeldOutput, call: object, isCut: boolean): void {
    if (isCut && ++output.failedReads < MAX_FAILED_READS) this.keep(output, call);
    else this.remove(output);
  }

  statusLines(station: number): string[] {
    const describe = ({ job }: HeldOutput): string => {
      const { state, outcome, abort = '' } = job.report;
      const ending = `${outcome} ${abort}`.trim();
      return `${job.snumb} ${state === 'ended' ? `${ending}, OUTPUT READY` : state}`.toUpperCase();
    };
    const lines = [
      ...this.outputs.filter((output) => output.station === station).map(describe),
      ...this.decks.filter((deck) => deck.station === station).map(() => 'A DECK WAITS TO BE READ'),
    ];
    const rest = lines.splice(MAX_STATUS_LINES);
    return lines.length === 0 ? ['NO JOBS'] : [...lines, ...(rest.length > 0 ? [`AND ${rest.length} MORE`] : [])];
  }

  /** A station can abort only its own jobs. Gives the answer in words. */
  abort(station: number, snumb: string): string {
    const isMeant = ({ station: from, job }: HeldOutput): boolean =>
      from === station && job.snumb === snumb && job.canBeCancelled;
    const output = this.outputs.find(isMeant);
    if (!output) return `STATION ${twoCharacters(station)} HAS NO JOB ${snumb} THAT IS WAITING OR RUNNING`;
    this.deps.jobRunner.cancel(output.job);
    return `${snumb} IS BEING ABORTED`;
  }

  changed(): void {
    for (const program of this.watchers) this.deps.dispatcher.dispatch(program);
  }

  /** A job of which its station has not been told is counted in the station's next, so its last is never forgotten. */
  private forgetOne(): void {
    const { outputs } = this;
    const nextAfter = (output: HeldOutput): HeldOutput | undefined =>
      outputs.find((it) => it.station === output.station && it.job.number > output.job.number);
    const printed = outputs.filter(({ job, listing, goingTo }) => job.report.state === 'ended' && !listing && !goingTo);
    const oldest = printed.find(({ keptIn }) => keptIn) ?? printed.find(nextAfter);
    if (!oldest) return;
    const next = nextAfter(oldest);
    if (next && !oldest.keptIn) next.forgotten += 1 + oldest.forgotten;
    this.remove(oldest);
  }

  private remove(output: HeldOutput): void {
    if (!this.outputs.includes(output)) return;
    this.outputs.splice(this.outputs.indexOf(output), 1);
    if (output.listing) this.release(output.listing);
  }
}
