// The operator is either a person, or an automatic operator that makes sure that an unattended run always ends. Both
// get the same messages, and the automatic operator types its answers on the console too.

import { awaitsSpecial, type IoEntry, type Ios, type Pat, typewriterOfMessage } from '@gecos/ios';
import { callback, spawn, type Task } from '@gecos/task';
import type { Dispatcher } from '../dispatch/dispatcher.ts';
import type { Process } from '../dispatch/process.ts';
import type { Attendance, Platform } from '../machine/platform.ts';
import { SECOND } from '../machine/waits.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { OperatorConsole } from './console.ts';

/** The operator's answer to an error: Retry, Abort, eXchange the unit, or return the Status to the program. */
export type OperatorChoice = 'R' | 'A' | 'X' | 'S';

export interface Question {
  entry: IoEntry;
  messageCode: number;
  text: string;
  choices: readonly OperatorChoice[];
  /** Does what the automatic operator would do about the error, and returns its answer. */
  automatic(): Task<OperatorChoice>;
}

interface OpenQuestion extends Question {
  answer(choice: OperatorChoice): void;
}

/** How long the automatic operator takes to press a button that a program is waiting for. */
const BUTTON_MICROS = 10 * SECOND;

/** Returns true if the entry's program is being aborted. For GEPR's own command, the request under recovery counts. */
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
  attendance: Attendance;
  /** Takes a line that was typed at a question but is no answer to it. It may be a command. */
  runCommand(line: string): void;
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

  /**
   * Switches between a person and the automatic operator. The automatic one takes over all open questions and mounts.
   */
  setAutomatic(isAutomatic: boolean): void {
    if (isAutomatic === this.isAutomatic) return;
    this.isAutomatic = isAutomatic;
    if (!isAutomatic) return;
    for (const question of [...this.questions])
      spawn(question.automatic(), (choice) => this.closeQuestion(question, choice));
    this.deps.onAutomatic();
  }

  *ask(question: Question): Task<OperatorChoice> {
    const { entry } = question;
    if (isBeingAborted(entry)) return 'A';
    // A question about a typewriter cannot be typed on it, so the automatic operator decides.
    if (entry.sct.unit.description.type === 'typewriter') return yield* question.automatic();
    return yield* callback<OperatorChoice>((answer) => {
      const asked = { ...question, answer };
      this.questions.push(asked);
      spawn(this.askOnConsole(asked));
    });
  }

  /**
   * Answers the oldest question, or the one about `unit`. Returns false if there is none, or it does not offer that
   * choice.
   */
  answer(choice: string, unit?: string): boolean {
    const question = this.questions.find(({ entry }) => !unit || entry.sct.unit.name === unit);
    const chosen = question?.choices.find((it) => it === choice);
    if (question && chosen) this.closeQuestion(question, chosen);
    return chosen !== undefined;
  }

  /** Ends the reads of the programs that are being aborted, and answers A (abort) to every question about them. */
  withdrawQuestions(): void {
    this.deps.console.endUnwantedReads();
    for (const question of this.questions.filter(({ entry }) => isBeingAborted(entry)))
      this.closeQuestion(question, 'A');
    // Wake any exchange that is waiting for a spare, so that it sees the abort.
    this.deps.peripherals.released.notify();
  }

  /**
   * Aborts a program that waits only for a terminal, if no terminal can ever call. Otherwise the run would never end.
   */
  noteWaiting(process: Process): void {
    const { program } = process;
    if (!this.deps.attendance.isCutOff || program.essential || process.isEnding || process.isInMasterMode) return;
    if (!program.waiting || program.isBusy) return;
    this.deps.dispatcher.abort(process, {
      code: 'X2',
      detail: 'it waits for a terminal, and only under gecos up can one call',
    });
  }

  /**
   * Makes the automatic operator press the unit's ready button after a delay, for a program that waits for it with
   * GESPEC.
   */
  scheduleButtonPress(process: Process, pat: Pat): void {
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
    if (choice && !peripherals.isInService(typewriter)) {
      console.tell(messageCode, prompt + automaticLine);
      return this.closeQuestion(question, choice);
    }
    if (automaticLine)
      yield* platform.act(typewriter.unit.name, { do: 'answer', prompt: choicesOf(question), line: automaticLine });
    // A slow person must not block the typewriter. If the read ends with no answer, the question stays open for later.
    const isOpen = (): boolean => !!choice || this.questions.includes(question);
    const line = yield* console.ask(messageCode, prompt, choice !== undefined, isOpen);
    const answer = question.choices.find((it) => it === line);
    if (answer) this.closeQuestion(question, answer);
    else if (line && line !== automaticLine) this.deps.runCommand(line);
    if (choice) this.closeQuestion(question, choice);
  }

  private closeQuestion(question: OpenQuestion, choice: OperatorChoice): void {
    if (!this.questions.includes(question)) return;
    this.questions.splice(this.questions.indexOf(question), 1);
    this.deps.console.endUnwantedReads();
    question.answer(choice);
  }
}
