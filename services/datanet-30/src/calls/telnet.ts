// The server's side of telnet (RFC 854), with one option: TERMINAL-TYPE (RFC 1091).
//
// No library fits. `telnet-stream` is under the AGPL. `telnet` and `telnetlib` are servers built around a Node socket,
// while a call here is any wire, is served without a turn of the event loop, and must take bounded memory.

const [SE, NOP, BRK, IP, SB, WILL, WONT, DO, DONT, IAC] = [240, 241, 243, 244, 250, 251, 252, 253, 254, 255];
const [TIMING_MARK, TERMINAL_TYPE] = [6, 24];
const [IS, SEND] = [0, 1];

/** The option, IS, and the longest name that RFC 1091 allows. */
const MAX_SUBOPTION_BYTES = 42;

export const ASK_TERMINAL_TYPE = Uint8Array.of(IAC, DO, TERMINAL_TYPE);
export const NO_OPERATION = Uint8Array.of(IAC, NOP);

export interface TelnetEvents {
  /** The bytes are good only during the call. */
  data(bytes: Uint8Array): void;
  interrupt(): void;
  terminal(name: string): void;
  reply(bytes: Uint8Array): void;
}

export class TelnetReader {
  private readonly events: TelnetEvents;
  private state: 'data' | 'command' | 'option' | 'suboption' | 'suboption-command' = 'data';
  private verb = 0;
  private suboption: number[] = [];
  /** Each verb and option is answered once, so that two ends can never keep each other negotiating. */
  private readonly answered = new Set<number>();

  constructor(events: TelnetEvents) {
    this.events = events;
  }

  read(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; ) {
      if (this.state !== 'data' || bytes[at] === IAC) {
        this.step(bytes[at++]);
        continue;
      }
      const command = bytes.indexOf(IAC, at);
      const end = command < 0 ? bytes.length : command;
      this.events.data(bytes.subarray(at, end));
      at = end;
    }
  }

  private step(byte: number): void {
    const { state } = this;
    this.state = 'data';
    if (state === 'data') this.state = 'command';
    else if (state === 'command') this.obey(byte);
    else if (state === 'option') this.negotiate(byte);
    else if (state === 'suboption' && byte === IAC) this.state = 'suboption-command';
    else if (state === 'suboption' || byte === IAC) this.gather(byte);
    else if (byte === SE) this.endSuboption();
    else this.obey(byte);
  }

  private obey(command: number): void {
    if (command === IAC) this.events.data(Uint8Array.of(IAC));
    else if (command === BRK || command === IP) this.events.interrupt();
    else if (command === SB) {
      this.suboption = [];
      this.state = 'suboption';
    } else if (command >= WILL) {
      this.verb = command;
      this.state = 'option';
    }
  }

  private negotiate(option: number): void {
    const { verb } = this;
    const request = 256 * verb + option;
    if (verb === WONT || verb === DONT || this.answered.has(request)) return;
    // A client asks for a timing mark after every interrupt, and throws output away until it is answered.
    if (verb !== DO || option !== TIMING_MARK) this.answered.add(request);
    const isOurs = verb === WILL && option === TERMINAL_TYPE;
    this.events.reply(
      isOurs ? Uint8Array.of(IAC, SB, option, SEND, IAC, SE) : Uint8Array.of(IAC, verb === DO ? WONT : DONT, option),
    );
  }

  private gather(byte: number): void {
    if (this.suboption.length < MAX_SUBOPTION_BYTES) this.suboption.push(byte);
    this.state = 'suboption';
  }

  private endSuboption(): void {
    const [option, verb, ...name] = this.suboption;
    if (option === TERMINAL_TYPE && verb === IS) this.events.terminal(String.fromCharCode(...name));
  }
}
