// The operator: a person, or the automatic one who lets an unattended run always end. Both see the same messages, and
// the automatic one answers on the typewriter too.

import { awaitsSpecial, type IoEntry, type Ios, type Pat, typewriterOfMessage } from '@gecos/ios';
import { callback, spawn, type Task } from '@gecos/task';
import type { Dispatcher } from '../dispatch/dispatcher.ts';
import type { Process } from '../dispatch/process.ts';
import type { Platform } from '../machine/platform.ts';
import { SECOND } from '../machine/waits.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { OperatorConsole } from './console.ts';

/** Retry, abort, exchange the handler, or return the status to the program. */
export type OperatorChoice = 'R' | 'A' | 'X' | 'S';

export interface Question {
  entry: IoEntry;
  messageCode: number;
  text: string;
  choices: readonly OperatorChoice[];
  /** What the automatic operator does, and then answers. */
  automatic(): Task<OperatorChoice>;
}

interface OpenQuestion extends Question {
  answer(choice: OperatorChoice): void;
}

/** How long the automatic operator takes to press a button that a program is waiting for. */
const BUTTON_MICROS = 10 * SECOND;

/** Whether the request that an entry is, or that it serves for GEPR, belongs to a program that is being aborted. */
export function isBeingAborted(entry: IoEntry): boolean {
  const { program, dontAbort } = (entry.servesGepr && entry.sct.stoppedBy) || entry;
  return program.stopped && !dontAbort;
}

const choicesOf = ({ choices }: Question): string => `${choices.join(',')}?`;

export const questionLine = (question: Question): string => `${question.text}  ${choicesOf(question)}`;

interface OperatorDependencies {
  ios: Ios;
  platform: Platform;
  peripherals: Peripherals;
  dispatcher: Dispatcher;
  console: OperatorConsole;
  /** True if no terminal can ever call. */
  isCutOff: boolean;
  /** Takes a line that was typed at a question but is no answer to it. It may be a command. */
  obey(line: string): void;
  /** Called when the automatic operator takes over from a person. */
  onAutomatic(): void;
}

export class Operator {
  readonly questions: OpenQuestion[] = [];
  isAutomatic = true;
  private readonly deps: OperatorDependencies;

  constructor(deps: OperatorDependencies) {
    this.deps = deps;
  }

  /** When a person leaves, the automatic operator sees to all that is waiting. */
  setAutomatic(isAutomatic: boolean): void {
    if (isAutomatic === this.isAutomatic) return;
    this.isAutomatic = isAutomatic;
    if (!isAutomatic) return;
    for (const question of [...this.questions]) spawn(question.automatic(), (choice) => this.settle(question, choice));
    this.deps.onAutomatic();
  }

  *ask(question: Question): Task<OperatorChoice> {
    const { entry } = question;
    if (isBeingAborted(entry)) return 'A';
    // Nobody can be asked about a typewriter on that typewriter.
    if (entry.sct.unit.description.type === 'typewriter') return yield* question.automatic();
    return yield* callback<OperatorChoice>((answer) => {
      const asked = { ...question, answer };
      this.questions.push(asked);
      spawn(this.askOnConsole(asked));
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
  withdrawQuestions(): void {
    for (const question of this.questions.filter(({ entry }) => isBeingAborted(entry))) this.settle(question, 'A');
    // An exchange may be waiting for a spare handler.
    this.deps.peripherals.released.notify();
  }

  /** Where no terminal can ever call, a program that waits for nothing else is aborted, so that the run ends. */
  noteWaiting(process: Process): void {
    const { program } = process;
    if (!this.deps.isCutOff || program.essential || process.isEnding || process.isInMasterMode) return;
    if (!program.waiting || program.isBusy) return;
    this.deps.dispatcher.abort(process, {
      code: 'X2',
      detail: 'it waits for a terminal, and only under gecos up can one call',
    });
  }

  /** A program has asked to wait for a special interrupt. */
  expectButton(process: Process, pat: Pat): void {
    const { platform } = this.deps;
    platform.after(BUTTON_MICROS, () => {
      if (!this.isAutomatic || process.isEnding) return;
      spawn(platform.act(pat.sct.unit.name, { do: 'ready' }), ({ error }) => {
        const isHeld = pat.gespeced || process.program.entriesInUse().some((it) => it.pat === pat && awaitsSpecial(it));
        if (error !== undefined && isHeld) this.deps.dispatcher.abort(process, { code: 'EP', detail: error });
      });
    });
  }

  private *askOnConsole(question: OpenQuestion): Task {
    const { console, platform, ios, peripherals } = this.deps;
    const { messageCode, entry } = question;
    const prompt = `${questionLine(question)} `;
    const typewriter = typewriterOfMessage(ios, messageCode);
    const choice = this.isAutomatic || !peripherals.isInService(typewriter) ? yield* question.automatic() : undefined;
    const automaticLine = choice && `${entry.sct.unit.name} ${choice}`;
    if (automaticLine && peripherals.isInService(typewriter)) {
      yield* platform.act(typewriter.unit.name, { do: 'answer', prompt: choicesOf(question), line: automaticLine });
    }
    // A person who is slow to answer must not hold up the typewriter. The question stands, and can be answered later.
    const isOpen = (): boolean => !!choice || this.questions.includes(question);
    const line = yield* console.ask(messageCode, prompt, choice !== undefined, isOpen);
    const answer = question.choices.find((it) => it === line);
    if (answer) this.settle(question, answer);
    else if (line && line !== automaticLine) this.deps.obey(line);
    if (choice) this.settle(question, choice);
  }

  private settle(question: OpenQuestion, choice: OperatorChoice): void {
    if (!this.questions.includes(question)) return;
    this.questions.splice(this.questions.indexOf(question), 1);
    question.answer(choice);
  }
}
