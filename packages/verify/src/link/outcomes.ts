// The two ways in which a rule ends early.

/** The device has broken the rule. */
export class RuleFailure extends Error {
  override readonly name: string = 'RuleFailure';
  readonly subject: string;
  readonly expected: string;
  readonly got: string;

  /** `subject` names what was looked at, such as `CP1.deck`. */
  constructor(subject: string, expected: string, got: string) {
    super(`${subject}: expected ${expected}, got ${got}`);
    this.subject = subject;
    this.expected = expected;
    this.got = got;
  }
}

/** The command has ended or hung. Its standard error then belongs in the message. */
export class CommandFailure extends RuleFailure {
  override readonly name = 'CommandFailure';

  /** `got` follows "it". */
  constructor(expected: string, got: string) {
    super('the command', expected, `it ${got}`);
    this.message = `the command ${got}`;
  }
}

/** The rule is about something optional, which the device does without. */
export class RuleSkipped extends Error {
  override readonly name = 'RuleSkipped';
}
