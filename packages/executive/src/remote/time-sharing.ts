// TSS. GE's Time-Sharing System has a manual of its own, and this is not it: only a small resident program on GEROUT,
// with which a user can type a deck, run it and read its output.

import { BLOCK_WORDS, twoCharacters } from '@gecos/ge600';
import { MessageCode, makeRecord, networkOf, type Program, TIME_SHARING_NAME } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { account } from '../jobs/accounts.ts';
import { RemoteCall } from '../slave/remote-call.ts';
import { inMasterMode, type Routine, type Slave, sleep } from '../slave/slave.ts';
import type { System } from '../system.ts';
import { LISTING_READER_WORDS, ListingReader, StationOutput } from './files.ts';
import { Session, type Shared } from './session.ts';
import { TERMINAL_WORDS, Terminal } from './terminal.ts';

export const timeSharingWords = (lines: number): number =>
  128 + 2 * BLOCK_WORDS + LISTING_READER_WORDS + lines * TERMINAL_WORDS;

export class TimeSharing {
  private readonly shared: Shared;
  private readonly program: Program;
  private readonly inquiry: RemoteCall;
  private readonly free: Terminal[];
  private readonly sessions = new Set<Session>();

  constructor(system: System, slave: Slave, program: Program, lines: number) {
    const spool = new StationOutput(system, slave, program, 'DK');
    this.shared = { system, slave, spool, reader: new ListingReader(slave, program) };
    this.program = program;
    this.inquiry = new RemoteCall(slave);
    this.free = Array.from({ length: lines }, () => new Terminal(slave));
  }

  *run(): Routine {
    const { inquiry, sessions } = this;
    const isDue = (session: Session): boolean =>
      session.state === 'job' ? this.hasNews(session) : session.terminal.call.status !== 0;
    const hasCaller = (): boolean => inquiry.station !== 0 && this.free.length > 0;
    yield* inquiry.inquire(TIME_SHARING_NAME);
    for (;;) {
      yield* sleep(this.program, () => hasCaller() || [...sessions].some(isDue));
      for (const session of [...sessions]) {
        if (isDue(session) && !(yield* session.step())) yield* this.end(session);
      }
      if (hasCaller() && ![...sessions].some(({ terminal }) => terminal.station === inquiry.station))
        yield* this.begin();
    }
  }

  /** At a stop, for the users who are still there. */
  *accountForAll(): Task {
    for (const session of [...this.sessions]) yield* this.accountFor(session);
  }

  private hasNews(session: Session): boolean {
    const { station } = session.terminal;
    const { ios, stations } = this.shared.system;
    const line = networkOf(ios).stations.get(station);
    return line?.program !== this.program || line.hasBreak || stations.nextFor(station, session) !== 'wait';
  }

  private *begin(): Routine {
    const { inquiry } = this;
    const terminal = this.free.pop() as Terminal;
    yield* terminal.attach(inquiry.station);
    const session = new Session(this.shared, terminal);
    this.sessions.add(session);
    this.tell('*SRT', session);
    yield* session.greet();
    yield* inquiry.inquire(TIME_SHARING_NAME);
  }

  private *end(session: Session): Routine {
    this.tell('*FIN', session);
    yield* inMasterMode(this.accountFor(session));
    this.free.push(session.terminal);
  }

  private *accountFor(session: Session): Task {
    const { system } = this.shared;
    const station = twoCharacters(session.terminal.station);
    // A stop may have come between the end of the call and this.
    if (!this.sessions.delete(session)) return;
    yield* account(system, makeRecord('time-sharing', system.room.now(), { station, ...session.counts }));
  }

  private tell(what: string, { terminal }: Session): void {
    this.shared.system.console.tell(
      MessageCode.timeSharingStartAndFinish,
      `${what} TSS ${twoCharacters(terminal.station)}`,
    );
  }
}
