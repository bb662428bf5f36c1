// The batch protocol, from the station's side: one request, and all of its answer, at a time.

import { BLANK_FORM, Listing, printable } from '@gecos/media';
import { FromStation, ONLY_NEW, TOP_OF_PAGE_SLEW, ToStation } from '@gecos/protocol';
import type { StationCall } from './call.ts';

const LINES_PER_WRITE = 256;

// GEOUT's own words, which the DATANET-30 only carries.
const NO_JOBS = 'NO JOBS';
const BEING_ABORTED = / IS BEING ABORTED$/;
const CUT = 'THE REST OF ITS LISTING CANNOT BE READ';
const FORGOTTEN = /^EARLIER JOBS .* FORGOTTEN: (\d+)$/;
/** A program's own abort code is any two characters, blanks included. */
const TRAILER = /^\*END (.*) (NORMAL|ABORTED|REJECTED) (-|..) (\S+) (\d+)$/;

const PRINT_LINE = new RegExp(`^${ToStation.print} (\\d+) ?(.*)$`);

/** What the line tells of a job that has ended. */
export interface JobOutput {
  snumb: string;
  outcome: 'normal' | 'aborted' | 'rejected';
  abort: string | undefined;
  /** The installation's name for the job's deck, and the job's place in it. */
  deck: string;
  index: number;
  /** As a printer puts it on fresh paper. It is held whole, since the job's other paper has to go first. */
  listing: string;
  /** The site could not read the rest of the listing. */
  isCut: boolean;
  /** The jobs just before this one that the site has printed and forgotten. */
  forgotten: number;
  /** What else the site says of it, such as why the listing is missing. */
  notes: string[];
}

export class BatchStation {
  readonly call: StationCall;
  readonly id: string;

  constructor(call: StationCall, id: string) {
    this.call = call;
    this.id = id;
  }

  /** Gives the reason if the deck is refused. */
  async send(name: string, lines: Iterable<string>): Promise<string | undefined> {
    const { call } = this;
    const batch = [`${FromStation.deck} ${name}`];
    for (const line of lines) {
      if (batch.push(line) === LINES_PER_WRITE) await call.say(...batch.splice(0));
      // Only a refusal comes before the end, and the rest would be skipped.
      if (call.hasNews) break;
    }
    await call.say(...batch, FromStation.end);
    const answer = await call.read();
    if (answer === ToStation.accepted) return undefined;
    return this.textOf(ToStation.terminated, answer);
  }

  /**
   * Waits for the station's next job; with `onlyNew`, the next that no earlier call has kept. Nothing if it has no more.
   * The site gives the job's output up at the next request, unless that is `keep`.
   */
  async fetch(onlyNew: boolean): Promise<JobOutput | undefined> {
    const { call } = this;
    const listing = new Listing({ ...BLANK_FORM });
    let line: string;
    do {
      await call.say(onlyNew ? `${FromStation.output} ${ONLY_NEW}` : FromStation.output);
      do line = await call.read();
      while (line === ToStation.wait || print(listing, line));
    } while (line === ToStation.more);
    if (line === ToStation.none) return undefined;

    const notes = await this.lastOutput(line);
    const trailer = notes.pop() ?? '';
    const [, snumb, outcome, abort, deck, index] = TRAILER.exec(trailer) ?? [];
    if (!outcome) throw call.unexpected(trailer);
    listing.endPage();
    return {
      snumb,
      outcome: outcome.toLowerCase() as JobOutput['outcome'],
      abort: abort === '-' ? undefined : abort,
      deck,
      index: Number(index),
      listing: Buffer.from(listing.take()).toString(),
      isCut: notes.includes(CUT),
      forgotten: Number(notes.map((note) => FORGOTTEN.exec(note)?.[1]).find(Boolean) ?? 0),
      notes: notes.filter((note) => note !== CUT && !FORGOTTEN.test(note)),
    };
  }

  keep(): Promise<void> {
    return this.call.say(FromStation.keep);
  }

  status(): Promise<string[]> {
    return this.ask(FromStation.status);
  }

  async hasJobs(): Promise<boolean> {
    return (await this.status())[0] !== NO_JOBS;
  }

  async abort(snumb: string): Promise<{ isAborted: boolean; lines: string[] }> {
    const lines = await this.ask(`${FromStation.abort} ${snumb}`);
    return { isAborted: lines.some((line) => BEING_ABORTED.test(line)), lines };
  }

  private async ask(request: string): Promise<string[]> {
    await this.call.say(request);
    return this.lastOutput(await this.call.read());
  }

  private async lastOutput(first: string): Promise<string[]> {
    const texts: string[] = [];
    for (let line = first; line !== ToStation.end; line = await this.call.read()) {
      texts.push(this.textOf(ToStation.text, line));
    }
    return texts;
  }

  private textOf(word: string, line: string): string {
    if (line.split(' ', 1)[0] !== word) throw this.call.unexpected(line);
    return printable(line.slice(word.length + 1));
  }
}

/** False if the line is not one to print. */
function print(listing: Listing, line: string): boolean {
  const [, slew, text] = PRINT_LINE.exec(line) ?? [];
  if (slew === undefined) return false;
  listing.beginLine().append(Buffer.from(printable(text)));
  listing.endLine(Number(slew) === TOP_OF_PAGE_SLEW ? 'top' : Number(slew));
  return true;
}
