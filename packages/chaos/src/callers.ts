// The people and stations at the far ends of the lines. Each follows a script, calls again when it is cut off, and
// keeps all that it hears. A deck is sent until the system may have it, and never after, so no job should run twice.

import type { Cancel, Clock } from '@gecos/bus';
import type { CallRecord } from './evidence.ts';
import { cardsOf } from './scenario/inputs.ts';
import type { Caller } from './scenario/workload.ts';

export interface Handset {
  send(text: string): void;
  hangUp(): void;
}

export interface Ear {
  hear(text: string): void;
  closed(): void;
}

/** The way to the DATANET-30s, and how long a caller waits on it. */
export interface Exchange {
  clock: Clock;
  dial(terminalType: string, ear: Ear): Handset;
  redialMs: number;
  patienceMs: number;
}

/** What to say, and the answer to wait for. */
type Turn = [lines: string[], answer: RegExp];
type Script = Generator<Turn, void, string>;

const MAX_CALLS = 60;
const CARDS_PER_TURN = 25;
/** Waiting for the greeting, giving the station's ID, and naming the program. */
const TURNS_TO_PROGRAM = 3;
const PROMPT = /(^|\n)\*$/;
/** With no answer to wait for. */
const NOTHING = /^/;
/** Only a hang-up ends this wait. */
const NEVER = /(?!)/;

export class Calling {
  readonly calls: CallRecord[] = [];
  isDone = false;
  private readonly caller: Caller;
  private readonly exchange: Exchange;
  private readonly onDone: () => void;
  private cancelTimer: Cancel;
  private endCall: ((ending: CallRecord['ending']) => void) | undefined;

  constructor(caller: Caller, exchange: Exchange, onDone: () => void) {
    this.caller = caller;
    this.exchange = exchange;
    this.onDone = onDone;
    this.cancelTimer = exchange.clock.after(caller.startMs, () => this.call());
  }

  stop(): void {
    this.isDone = true;
    this.endCall?.('left');
    this.cancelTimer();
  }

  private after(ms: number, run: () => void): void {
    this.cancelTimer();
    this.cancelTimer = this.exchange.clock.after(ms, run);
  }

  private call(): void {
    const { station, program, thinkMs, leavesAfter } = this.caller;
    const { exchange } = this;
    const call: CallRecord = { station, heard: '', hasSentDeck: false, isDeckAccepted: false, ending: 'left' };
    const script = this.script(call);
    let [turns, taken, isOver] = [0, 0, false];
    let awaited: RegExp | undefined;

    const end = (ending: CallRecord['ending']): void => {
      if (isOver) return;
      isOver = true;
      call.ending = ending === 'hung-up' && turns < TURNS_TO_PROGRAM ? 'refused' : ending;
      handset.hangUp();
      this.cancelTimer();
      this.isDone ||= ending === 'finished' || ending === 'silence' || this.calls.length === MAX_CALLS;
      if (this.isDone) this.onDone();
      else this.after(exchange.redialMs, () => this.call());
    };
    const listen = (): void => {
      const match = awaited?.exec(call.heard.slice(taken));
      if (!match) return;
      const answer = call.heard.slice(taken, taken + match.index + match[0].length);
      taken += answer.length;
      awaited = undefined;
      // The answer counts as heard even if the line drops before the next thing is said.
      const next = script.next(answer);
      this.after(thinkMs, () => (next.done ? end('finished') : say(next.value)));
    };
    const say = ([lines, answer]: Turn): void => {
      if (turns++ === leavesAfter && this.calls.length === 1) return void end('left');
      awaited = answer;
      this.after(exchange.patienceMs, () => end('silence'));
      if (lines.some((line) => line === 'END' || line === 'RUN')) call.hasSentDeck = true;
      if (lines.length > 0) handset.send(lines.map((line) => `${line}\r\n`).join(''));
      if (!isOver) listen();
    };
    const handset = exchange.dial(program === 'BATCH' ? 'GE-115' : 'teletypewriter', {
      hear(text) {
        if (isOver) return;
        call.heard += text;
        listen();
      },
      closed: () => exchange.clock.soon(() => end(call.heard.includes('GOODBYE\r\n') ? 'finished' : 'hung-up')),
    });
    this.endCall = end;
    this.calls.push(call);
    say(script.next('').value as Turn);
  }

  private *script(call: CallRecord): Script {
    const { station, program } = this.caller;
    const mayHaveSent = this.calls.some((it) => it.hasSentDeck);
    yield [[], /STATION ID - /];
    // The ID is in use until the unit has seen the end of the last call.
    while (!(yield [[station], /STATION ID - |PROGRAM NAME - /]).includes('PROGRAM'));
    if (program === 'ECHO') yield* this.echo();
    else if (program === 'TSS') yield* this.timeSharing(call, mayHaveSent);
    else yield* this.batch(call, mayHaveSent);
  }

  private *echo(): Script {
    yield [['ECHO'], /ECHO IS READY\r\n/];
    for (const line of this.caller.job.lines) yield [[line], /\n/];
  }

  private *timeSharing(call: CallRecord, mayHaveSent: boolean): Script {
    yield [['TSS'], PROMPT];
    if (!mayHaveSent) {
      yield [cardsOf(this.caller.job), PROMPT];
      call.isDeckAccepted = (yield [['RUN'], PROMPT]).includes('CARDS SENT');
    }
    while (!(yield [['OUTPUT'], PROMPT]).includes('NO JOBS'));
    yield [['BYE'], NEVER];
  }

  private *batch(call: CallRecord, mayHaveSent: boolean): Script {
    yield [['BATCH'], /READY\r\n/];
    if (!mayHaveSent) {
      const { station, job } = this.caller;
      const lines = [`DECK ${station}.job`, ...cardsOf(job).map((card) => `C ${card}`)];
      while (lines.length > 0) yield [lines.splice(0, CARDS_PER_TURN), NOTHING];
      call.isDeckAccepted = (yield [['END'], /^(ACCEPTED|TERMINATED ...)\r\n/m]).includes('ACCEPTED');
    }
    while (!(yield [['OUTPUT'], /^(MORE|END|NONE)\r\n/m]).endsWith('NONE\r\n'));
  }
}
