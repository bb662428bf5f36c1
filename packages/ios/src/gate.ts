/**
 * A gate is GECOS's lock on a table. There is one processor and each routine runs to its end, so a gate here never
 * blocks. It only asserts: a misuse is a bug, and stops the service.
 */
export class Gate {
  private readonly name: string;
  private isShut = false;

  constructor(name: string) {
    this.name = name;
  }

  shut(): void {
    if (this.isShut) throw new Error(`${this.name} is already shut`);
    this.isShut = true;
  }

  open(): void {
    this.check();
    this.isShut = false;
  }

  /** Throws unless the gate is shut. Code that touches the guarded table calls this. */
  check(): void {
    if (!this.isShut) throw new Error(`${this.name} is open`);
  }

  around<Result>(section: () => Result): Result {
    this.shut();
    const result = section();
    this.open();
    return result;
  }
}
