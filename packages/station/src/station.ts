// The station's side of the batch protocol. It sends one request at a time, and reads the whole answer.

import { BLANK_FORM, Listing, printable } from '@gecos/media';
import { FromStation, ONLY_NEW, TOP_OF_PAGE_SLEW, ToStation } from '@gecos/protocol';
import type { StationCall } from './call.ts';

const LINES_PER_WRITE = 256;

// These messages come from GEOUT. The DATANET-30 only relays them.
const NO_JOBS = 'NO JOBS';
const BEING_ABORTED = / IS BEING ABORTED$/;
const CUT = 'THE REST OF ITS LISTING CANNOT BE READ';
const FORGOTTEN = /^EARLIER JOBS .* FORGOTTEN: (\d+)$/;
/**
 * Matches the line that ends a job's output. A program's own abort code can be any two characters, including blanks.
 */
const TRAILER = /^\*END (.*) (NORMAL|ABORTED|REJECTED) (-|..) (\S+) (\d+)$/;

const PRINT_LINE = new RegExp(`^${ToStation.print} (\\d+) ?(.*)$`);

/** What the batch protocol reports about a job that has ended. */
export interface JobOutput {
  snumb: string;
  outcome: 'normal' | 'aborted' | 'rejected';
  abort: string | undefined;
  /** The installation's id for the job's deck, and the job's index in that deck. */
  deck: string;
  index: number;
  /**
   * The listing as a printer would print it on fresh paper. It is kept whole in memory, because the job's other paper
   * must be output first.
   */
  listing: string;
  /** True if the site could not read the rest of the listing. */
  isCut: boolean;
  /** How many jobs just before this one the site has printed itself and forgotten. */
  forgotten: number;
  /** Any other messages from the site about the job, such as why its listing is missing. */
  notes: string[];
}

export class BatchStation {
  readonly call: StationCall;
  readonly id: string;

  constructor(call: StationCall, id: string) {
    this.call = call;
    this.id = id;
  }

  /** Sends a deck. Returns the reason if the site refuses it, and otherwise undefined. */
  async send(name: string, lines: Iterable<string>): Promise<string | undefined> {
    const { call } = this;
    const batch = [`${FromStation.deck} ${name}`];
    for (const line of lines) {
      if (batch.push(line) === LINES_PER_WRITE) await call.sendLines(...batch.splice(0));
      // An answer before the end of the deck can only be a refusal, and the site would skip the remaining cards.
      if (call.hasUnreadLines) break;
    }
    await call.sendLines(...batch, FromStation.end);
    const answer = await call.read();
    if (answer === ToStation.accepted) return undefined;
    return this.textOf(ToStation.terminated, answer);
  }

  /**
   * Waits for the station's next job, and returns undefined if there are no more. With `onlyNew`, it skips jobs that an
   * earlier call has kept. The site discards the job's output at the next request, unless that request is `keep`.
   */
  async fetch(onlyNew: boolean): Promise<JobOutput | undefined> {
    const { call } = this;
    const listing = new Listing({ ...BLANK_FORM });
    let line: string;
    do {
      await call.sendLines(onlyNew ? `${FromStation.output} ${ONLY_NEW}` : FromStation.output);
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
    return this.call.sendLines(FromStation.keep);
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
    await this.call.sendLines(request);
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

/** Adds a print line to the listing. Returns false if the line is of any other kind. */
function print(listing: Listing, line: string): boolean {
  const [, slew, text] = PRINT_LINE.exec(line) ?? [];
  if (slew === undefined) return false;
  listing.beginLine().append(Buffer.from(printable(text)));
  listing.endLine(Number(slew) === TOP_OF_PAGE_SLEW ? 'top' : Number(slew));
  return true;
}
