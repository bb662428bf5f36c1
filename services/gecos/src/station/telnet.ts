// The client's side of telnet (RFC 854), with one option: TERMINAL-TYPE (RFC 1091).

const [SE, SB, WILL, WONT, DO, DONT, IAC] = [240, 250, 251, 252, 253, 254, 255];
const TERMINAL_TYPE = 24;
const IS = 0;

export class TelnetClient {
  private readonly terminalType: string;
  private readonly reply: (bytes: Uint8Array) => void;
  private state: 'data' | 'command' | 'option' | 'suboption' | 'suboption-command' = 'data';
  private verb = 0;

  constructor(terminalType: string, reply: (bytes: Uint8Array) => void) {
    this.terminalType = terminalType;
    this.reply = reply;
  }

  /** Answers the commands among the bytes, and gives the rest as text. */
  read(bytes: Uint8Array): string {
    if (this.state === 'data' && !bytes.includes(IAC)) return Buffer.from(bytes).toString('latin1');
    return Buffer.from(bytes.filter((byte) => this.step(byte))).toString('latin1');
  }

  /** Tells whether the byte is data. */
  private step(byte: number): boolean {
    const { state } = this;
    this.state = 'data';
    if (state === 'data') {
      if (byte !== IAC) return true;
      this.state = 'command';
    } else if (state === 'command') {
      if (byte === IAC) return true;
      this.verb = byte;
      if (byte >= SB) this.state = byte === SB ? 'suboption' : 'option';
    } else if (state === 'option') this.negotiate(byte);
    else if (state === 'suboption') this.state = byte === IAC ? 'suboption-command' : 'suboption';
    else if (byte !== SE) this.state = 'suboption';
    // No other option is ever agreed to, so a suboption can only be the request for the type.
    else this.reply(Uint8Array.of(IAC, SB, TERMINAL_TYPE, IS, ...Buffer.from(this.terminalType), IAC, SE));
    return false;
  }

  private negotiate(option: number): void {
    if (this.verb === DO) this.reply(Uint8Array.of(IAC, option === TERMINAL_TYPE ? WILL : WONT, option));
    if (this.verb === WILL) this.reply(Uint8Array.of(IAC, DONT, option));
  }
}
