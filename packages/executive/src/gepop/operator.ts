// The operator: a person, or the automatic one who lets an unattended run always end. Both see the same messages, and
// the automatic one answers on the typewriter too.

import {
  awaitsSpecial,
  type DeviceSct,
  type IoEntry,
  MessageCode,
  type Pat,
  type Program,
  typewriterOfMessage,
} from '@gecos/ios';
import { callback, spawn, type Task } from '@gecos/task';
import type { ReelWanted } from '../allocation/handlers.ts';
import { abortProcess } from '../dispatch/life.ts';
import type { Process } from '../dispatch/process.ts';
import type { Job } from '../jobs/job.ts';
import { SECOND, type System } from '../system.ts';

/** Retry, abort, exchange the handler, or return the status to the program. */
export type Choice = 'R' | 'A' | 'X' | 'S';

export interface Question {
  entry: IoEntry;
  messageCode: number;
  text: string;
  choices: readonly Choice[];
  /** What the automatic operator does, and then answers. */
  automatic(): Task<Choice>;
}

interface Asked extends Question {
  answer(choice: Choice): void;
}

export interface MountRequest {
  sct: DeviceSct;
  wanted: ReelWanted;
  job: Job | undefined;
  done(error: string | undefined): void;
}

/** How long the automatic operator takes to press a button that a program is waiting for. */
const BUTTON_MICROS = 10 * SECOND;

/** Whether the request that an entry is, or that it serves for GEPR, belongs to a program that is being aborted. */
export function isForsaken(entry: IoEntry): boolean {
  const { program, dontAbort } = (entry.servesGepr && entry.sct.stoppedBy) || entry;
  return program.stopped && !dontAbort;
}

const choicesOf = ({ choices }: Question): string => `${choices.join(',')}?`;

export const questionLine = (question: Question): string => `${question.text}  ${choicesOf(question)}`;

export class Operator {
  readonly questions: Asked[] = [];
  readonly mounts: MountRequest[] = [];
  isAutomatic = true;
  private readonly system: System;
  private readonly obey: (line: string) => void;

  /** `obey` takes a line that was typed in answer to a question, which may well be a command instead. */
  constructor(system: System, obey: (line: string) => void) {
    this.system = system;
    this.obey = obey;
  }

  /** When a person leaves, the automatic operator sees to all that is waiting. */
  setAutomatic(isAutomatic: boolean): void {
    if (isAutomatic === this.isAutomatic) return;
    this.isAutomatic = isAutomatic;
    if (!isAutomatic) return;
    for (const question of [...this.questions]) spawn(question.automatic(), (choice) => this.settle(question, choice));
    for (const { sct, wanted, job, done } of this.mounts.splice(0))
      spawn(this.system.handlers.hang(sct, wanted, job), done);
  }

  *ask(question: Question): Task<Choice> {
    const { entry } = question;
    if (isForsaken(entry)) return 'A';
    // Nobody can be asked about a typewriter on that typewriter.
    if (entry.sct.unit.description.type === 'typewriter') return yield* question.automatic();
    return yield* callback<Choice>((answer) => {
      const asked = { ...question, answer };
      this.questions.push(asked);
      spawn(this.converse(asked));
    });
  }

  /** Answers the oldest question, or the one about a unit. False if there is none, or it has no such choice. */
  answer(choice: string, unit?: string): boolean {
    const question = this.questions.find(({ entry }) => !unit || entry.sct.unit.name === unit);
    const chosen = question?.choices.find((it) => it === choice);
    if (question && chosen) this.settle(question, chosen);
    return chosen !== undefined;
  }

  /** A program is being aborted, so nothing more is asked for its sake. */
  withdraw(program: Program): void {
    const job = this.system.jobs.of(program);
    if (job) this.withdrawMounts(job);
    for (const question of this.questions.filter(({ entry }) => isForsaken(entry))) this.settle(question, 'A');
    // An exchange may be waiting for a spare handler.
    this.system.peripherals.released.notify();
  }

  /** Gives the reason if the reel cannot be mounted. */
  *mount(sct: DeviceSct, wanted: ReelWanted, job?: Job): Task<string | undefined> {
    const { handlers, console } = this.system;
    if (handlers.holds(sct, wanted)) return undefined;
    console.tell(MessageCode.mount, `*MNT ${sct.unit.name} ${wanted.reel}${job ? ` FOR ${job.snumb}` : ''}`);
    if (this.isAutomatic) return yield* handlers.hang(sct, wanted, job);
    return yield* callback<string | undefined>((done) => this.mounts.push({ sct, wanted, job, done }));
  }

  withdrawMounts(job: Job): void {
    for (const request of this.mounts.filter((it) => it.job === job)) {
      this.mounts.splice(this.mounts.indexOf(request), 1);
      request.done('the job was ended');
    }
  }

  /** Where no terminal can ever call, a program that waits for nothing else is aborted, so that the run ends. */
  noteWaiting(process: Process): void {
    const { program } = process;
    if (!this.system.isCutOff || program.essential || process.isEnding || process.isInMaster) return;
    if (!program.waiting || program.isBusy) return;
    abortProcess(this.system, process, {
      code: 'X2',
      detail: 'it waits for a terminal, and only under gecos up can one call',
    });
  }

  /** A program has asked to wait for a special interrupt. */
  expectButton(process: Process, pat: Pat): void {
    const { room } = this.system;
    room.after(BUTTON_MICROS, () => {
      if (!this.isAutomatic || process.isEnding) return;
      spawn(room.act(pat.sct.unit.name, { do: 'ready' }), ({ error }) => {
        const isHeld = pat.gespeced || process.program.entriesInUse().some((it) => it.pat === pat && awaitsSpecial(it));
        if (error !== undefined && isHeld) abortProcess(this.system, process, { code: 'EP', detail: error });
      });
    });
  }

  private *converse(question: Asked): Task {
    const { console, room, ios, peripherals } = this.system;
    const { messageCode, entry } = question;
    const prompt = `${questionLine(question)} `;
    const typewriter = typewriterOfMessage(ios, messageCode);
    const choice = this.isAutomatic || !peripherals.isInService(typewriter) ? yield* question.automatic() : undefined;
    const automaticLine = choice && `${entry.sct.unit.name} ${choice}`;
    if (automaticLine && peripherals.isInService(typewriter)) {
      yield* room.act(typewriter.unit.name, { do: 'answer', prompt: choicesOf(question), line: automaticLine });
    }
    // A person who is slow to answer must not hold up the typewriter. The question stands, and can be answered later.
    const isOpen = (): boolean => !!choice || this.questions.includes(question);
    const line = yield* console.ask(messageCode, prompt, choice !== undefined, isOpen);
    const answer = question.choices.find((it) => it === line);
    if (answer) this.settle(question, answer);
    else if (line && line !== automaticLine) this.obey(line);
    if (choice) this.settle(question, choice);
  }

  private settle(question: Asked, choice: Choice): void {
    if (!this.questions.includes(question)) return;
    this.questions.splice(this.questions.indexOf(question), 1);
    question.answer(choice);
  }
}
