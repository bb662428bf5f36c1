/**
 * A gate of GECOS, with the table that it guards. There is one processor and each routine runs to its end, so a gate
 * never makes anyone wait: a misuse is a bug, and it stops the service.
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

  /** Called by all that touches what the gate guards. */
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
