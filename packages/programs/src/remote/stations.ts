// Holds the decks of remote stations until GEIN reads them, and their jobs' output until it is fetched. Both are keyed
// by station ID alone, so a station can hang up and fetch its output on a later call.

import type { AllocationScheduler, BatchJob, Dispatcher, JobRunner, Platform, StorageSpace } from '@gecos/executive';
import { twoCharacters } from '@gecos/ge600';
import { inMasterMode, type SlaveRoutine } from '@gecos/gefrc';
import type { MassFile, Program } from '@gecos/ios';

const MAX_DECKS = 256;
/**
 * The most listings held on disc. Beyond it they are printed at the site: first those already fetched, then new ones.
 */
const MAX_LISTINGS = 128;
/** The most jobs remembered for stations. Beyond it, the oldest whose listing was printed at the site is forgotten. */
const MAX_OUTPUTS = 1024;
/** While less than this fraction of the discs is free, listings that were fetched and kept are printed at the site. */
const FREE_SHARE_TO_KEEP = 0.5;
const MAX_STATUS_LINES = 20;

/** A deck on disc, in GEFRC blocks of cards and DeckNotes. */
export interface SpooledDeck {
  id: string;
  name: string;
  station: number;
  /** The ID of the first deck of the same call, which serves as the call's ID. */
  call: string;
  file: MassFile;
}

export interface HeldOutput {
  station: number;
  job: BatchJob;
  /** The listing's file, or undefined if it was printed at the site. */
  listing?: MassFile;
  /** The last call that fetched this output and left it on disc. */
  keptIn?: object;
  /** Set while a station is fetching the output, or GEOT is printing it at the site. */
  goingTo?: 'station' | 'printer';
  /** How many of the station's jobs just before this one were forgotten before the station heard their outcome. */
  forgotten: number;
}

interface StationsDependencies {
  platform: Platform;
  space: StorageSpace;
  scheduler: AllocationScheduler;
  dispatcher: Dispatcher;
  jobRunner: JobRunner;
}

export class Stations {
  /** The decks that wait for GEIN, which removes the first one after reading it. */
  readonly decks: SpooledDeck[] = [];
  /** The programs to dispatch whenever the decks or outputs change. */
  readonly watchers: Program[] = [];
  /** The outputs that wait for their stations, in the order in which the jobs were read. */
  readonly outputs: HeldOutput[] = [];
  /** The number of decks that stations have sent. */
  received = 0;
  private readonly deps: StationsDependencies;
  private readonly firstDecks = new WeakMap<object, string>();

  constructor(deps: StationsDependencies) {
    this.deps = deps;
  }

  get listings(): MassFile[] {
    return this.outputs.flatMap(({ listing }) => listing ?? []);
  }

  get hasRoomForListing(): boolean {
    return this.listings.length < MAX_LISTINGS;
  }

  /** Returns the oldest fetched listing, if its space is needed. GEOT must print it, and then call `printed`. */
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

  /** Creates a file for a deck or a listing. Returns undefined if the discs are too full. */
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
    this.deps.platform.noteWork();
    this.deps.scheduler.requestPass();
  }

  /** Makes a deck or a listing survive a power cut. Returns false if that fails. */
  *sync(file: MassFile): SlaveRoutine<boolean> {
    return !this.deps.platform.keepsWork || (yield* inMasterMode(this.deps.space.sync([file])));
  }

  /** Queues a deck for GEIN. Returns false if too many are waiting. The decks of one `call` form one submission. */
  queue(station: number, file: MassFile, call: object = {}): boolean {
    if (this.decks.length === MAX_DECKS) return false;
    file.position = 0;
    const id = `R${++this.received}`;
    const first = this.firstDecks.get(call) ?? id;
    this.firstDecks.set(call, first);
    this.decks.push({ id, name: `station ${twoCharacters(station)}`, station, call: first, file });
    this.deps.platform.noteWork();
    this.changed();
    return true;
  }

  expect(station: number, job: BatchJob): void {
    if (this.outputs.push({ station, job, forgotten: 0 }) > MAX_OUTPUTS) this.forgetOldest();
  }

  outputOf(job: BatchJob): HeldOutput | undefined {
    return this.outputs.find((output) => output.job === job);
  }

  /**
   * Returns the station's next output, in the order in which it sent the jobs. Skips output that this call has already
   * fetched and kept, or with `onlyNew`, that any call has.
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
    this.deps.platform.noteWork();
  }

  /** Called when the station has the output. If `isCut`, part was unreadable, and it is kept: the disc may recover. */
  accept(output: HeldOutput, call: object, isCut: boolean): void {
    if (isCut) this.keep(output, call);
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

  /** Aborts one of the station's own jobs, and returns the reply to send. */
  abort(station: number, snumb: string): string {
    const isNamedJob = ({ station: from, job }: HeldOutput): boolean =>
      from === station && job.snumb === snumb && job.canBeCancelled;
    const output = this.outputs.find(isNamedJob);
    if (!output) return `STATION ${twoCharacters(station)} HAS NO JOB ${snumb} THAT IS WAITING OR RUNNING`;
    this.deps.jobRunner.cancel(output.job);
    return `${snumb} IS BEING ABORTED`;
  }

  changed(): void {
    for (const program of this.watchers) this.deps.dispatcher.dispatch(program);
  }

  /**
   * Forgets the oldest job whose listing was printed at the site. If its station was never told of it, it is counted in
   * the station's next job. So a station's last unreported job is never forgotten.
   */
  private forgetOldest(): void {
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
    this.deps.platform.noteWork();
  }
}
