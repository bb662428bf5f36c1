// .MDISP. Programs that have something to do take the processor in turn. A turn is computed at once, and its trap is
// served when machine time has come to it, so interrupts in between are taken when they are due.

import { type Program, takeCourtesyCall } from '@gecos/ios';
import { spawn, type Task } from '@gecos/task';
import type { System } from '../system.ts';
import { serveMme } from './mmes.ts';
import type { Process, Trap } from './process.ts';

export class Dispatcher {
  private readonly system: System;
  private readonly processes = new Map<Program, Process>();
  private readonly queue: Program[] = [];
  private isBusy = false;
  private isHalted = false;

  constructor(system: System) {
    this.system = system;
  }

  add(process: Process): void {
    this.processes.set(process.program, process);
    this.dispatch(process.program);
  }

  remove(process: Process): void {
    this.processes.delete(process.program);
  }

  all(): Process[] {
    return [...this.processes.values()];
  }

  processOf(program: Program): Process | undefined {
    return this.processes.get(program);
  }

  /** From now on only the hard core runs, and the programs that a stop waits for. */
  halt(): void {
    this.isHalted = true;
  }

  dispatch(program: Program): void {
    if (!this.queue.includes(program)) this.queue.push(program);
    if (this.isBusy) return;
    this.isBusy = true;
    this.system.room.after(0, () => this.takeTurn());
  }

  private takeTurn(): void {
    for (let program = this.queue.shift(); program; program = this.queue.shift()) {
      this.payHardCoreCalls(program);
      program.dispatched.notify();
      const process = this.processes.get(program);
      if (!process) continue;
      if (!this.makeReady(process)) {
        // The request that has just ended may have been all that kept it in core.
        this.system.swapper.noteWaiting(program);
        continue;
      }
      const { trap, micros } = runCode(process);
      process.micros += micros;
      this.system.room.after(micros, () => {
        if (!process.isEnding) this.serve(process, trap);
        this.takeTurn();
      });
      return;
    }
    this.isBusy = false;
  }

  private payHardCoreCalls(program: Program): void {
    while (typeof program.courtesyCalls.at(0)?.courtesyCall === 'function') {
      const entry = takeCourtesyCall(this.system.ios, program);
      if (typeof entry?.courtesyCall === 'function') entry.courtesyCall(entry);
    }
  }

  /** A courtesy call goes before the main level, even one that waits. */
  private makeReady(process: Process): boolean {
    if (this.isHalted && !process.isAwaited) return false;
    if (process.isEnding || process.isInMaster || process.program.isSwapped) return false;
    if (process.program.isInCall) return true;
    const address = takeCourtesyCall(this.system.ios, process.program)?.courtesyCall;
    if (typeof address !== 'number') return process.program.waiting === undefined;
    process.program.isInCall = true;
    process.code.enterCall(address);
    return true;
  }

  private serve(process: Process, trap: Trap): void {
    if (process.micros > process.limitMicros) {
      process.end({ code: 'I8', detail: `the limit is ${process.limitMicros / 1e6} seconds` });
    } else if (trap.kind === 'abort') {
      process.end(trap.abort);
    } else if (trap.kind === 'master') {
      process.code.skip(0);
      this.inMasterMode(process, trap.task);
    } else {
      const served = serveMme(this.system, process, trap.number, trap.parameters);
      if (process.program.waiting) this.system.swapper.noteWaiting(process.program);
      if (served === 'go-on') this.dispatch(process.program);
      else if (served !== 'wait') this.inMasterMode(process, served);
    }
  }

  private inMasterMode(process: Process, task: Task): void {
    process.isInMaster = true;
    spawn(task, () => {
      process.isInMaster = false;
      this.dispatch(process.program);
      process.changed.notify();
    });
  }
}

/** A library program is anybody's code, so what it throws is its own abort. */
function runCode({ code, program }: Process): { trap: Trap; micros: number } {
  try {
    return code.run();
  } catch (error) {
    if (program.essential) throw error;
    return { trap: { kind: 'abort', abort: { code: 'PG', detail: String(error) } }, micros: 0 };
  }
}
