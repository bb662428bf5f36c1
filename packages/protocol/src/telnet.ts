// Telnet (RFC 854) with one option, TERMINAL-TYPE (RFC 1091): one parser, and the server and client that use it.
//
// No library fits. `telnet-stream` is under the AGPL. `telnet` and `telnetlib` are servers built around a Node socket,
// while a call here runs over any byte stream, is served synchronously, and must take bounded memory.

const [SE, NOP, BRK, IP, SB, WILL, WONT, DO, DONT, IAC] = [240, 241, 243, 244, 250, 251, 252, 253, 254, 255];
const [TIMING_MARK, TERMINAL_TYPE] = [6, 24];
const [IS, SEND] = [0, 1];

/** Room for the option, IS, and the longest terminal name that RFC 1091 allows. */
const MAX_SUBOPTION_BYTES = 42;

export const ASK_TERMINAL_TYPE = Uint8Array.of(IAC, DO, TERMINAL_TYPE);
export const NO_OPERATION = Uint8Array.of(IAC, NOP);

interface ParserEvents {
  data(bytes: Uint8Array): void;
  /** The peer sent BRK or IP. */
  interrupt(): void;
  /** `verb` is WILL, WONT, DO or DONT. */
  option(verb: number, option: number): void;
  suboption(bytes: readonly number[]): void;
}

class TelnetParser {
  private readonly events: ParserEvents;
  private state: 'data' | 'command' | 'option' | 'suboption' | 'suboption-command' = 'data';
  private verb = 0;
  private suboption: number[] = [];

  constructor(events: ParserEvents) {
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
    else if (state === 'command') this.readCommand(byte);
    else if (state === 'option') this.events.option(this.verb, byte);
    else if (state === 'suboption' && byte === IAC) this.state = 'suboption-command';
    else if (state === 'suboption' || byte === IAC) this.addToSuboption(byte);
    else if (byte === SE) this.events.suboption(this.suboption);
    else this.readCommand(byte);
  }

  private readCommand(command: number): void {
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

  private addToSuboption(byte: number): void {
    if (this.suboption.length < MAX_SUBOPTION_BYTES) this.suboption.push(byte);
    this.state = 'suboption';
  }
}

interface ServerEvents {
  /** The bytes are valid only until this function returns. */
  data(bytes: Uint8Array): void;
  interrupt(): void;
  /** The client has sent its terminal type. */
  terminal(name: string): void;
  /** Sends bytes to the client. */
  reply(bytes: Uint8Array): void;
}

/** The server's end of a connection. It asks for the client's terminal type, and refuses every other option. */
export class TelnetServer extends TelnetParser {
  constructor({ data, interrupt, terminal, reply }: ServerEvents) {
    // Each request is answered only once, so that the two ends cannot negotiate in an endless loop.
    const answered = new Set<number>();
    super({
      data,
      interrupt,
      option(verb, option) {
        const request = 256 * verb + option;
        if (verb === WONT || verb === DONT || answered.has(request)) return;
        // A client asks for a timing mark after every interrupt, and discards output until it is answered.
        if (verb !== DO || option !== TIMING_MARK) answered.add(request);
        if (verb === WILL && option === TERMINAL_TYPE) reply(Uint8Array.of(IAC, SB, option, SEND, IAC, SE));
        else reply(Uint8Array.of(IAC, verb === DO ? WONT : DONT, option));
      },
      suboption([option, verb, ...name]) {
        if (option === TERMINAL_TYPE && verb === IS) terminal(String.fromCharCode(...name));
      },
    });
  }
}

/** The client's end of a connection. It sends its terminal type when asked, and refuses every other option. */
export class TelnetClient {
  private readonly parser: TelnetParser;
  private text = '';

  constructor(terminalType: string, reply: (bytes: Uint8Array) => void) {
    const name = new TextEncoder().encode(terminalType);
    this.parser = new TelnetParser({
      data: (bytes) => {
        for (const byte of bytes) this.text += String.fromCharCode(byte);
      },
      interrupt() {},
      option(verb, option) {
        if (verb === DO) reply(Uint8Array.of(IAC, option === TERMINAL_TYPE ? WILL : WONT, option));
        if (verb === WILL) reply(Uint8Array.of(IAC, DONT, option));
      },
      // No other option is ever agreed to, so a suboption can only be the request for the terminal type.
      suboption: () => reply(Uint8Array.of(IAC, SB, TERMINAL_TYPE, IS, ...name, IAC, SE)),
    });
  }

  /** Answers any telnet commands in the bytes, and returns the rest as Latin-1 text. */
  read(bytes: Uint8Array): string {
    this.text = '';
    this.parser.read(bytes);
    return this.text;
  }
}
