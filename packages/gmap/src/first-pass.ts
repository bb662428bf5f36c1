// The first pass: each card in turn gets its label defined, its field found and its operation run.

import { isRemark } from './card.ts';
import type { Taken } from './card-stream.ts';
import { Mistake, Overrun, quoted } from './mistakes.ts';
import type { Pass } from './pass.ts';
import { takeContinuations, variableField } from './variable-field.ts';

/** False if a limit stopped it. */
export function readSource(pass: Pass): boolean {
  try {
    while (!pass.end) {
      const taken = pass.stream.next();
      if (!taken) break;
      readCard(pass, taken);
    }
    for (const { text, line } of pass.stream.unread.filter((it) => it.text)) {
      pass.list({ card: { text: `${text}  (AFTER END)` }, place: { source: { text, line } }, isMade: false });
    }
    return true;
  } catch (error) {
    stop(pass, error);
    return false;
  }
}

/** Puts the literals that are left after all else. */
export function placeLastLiterals(pass: Pass): void {
  try {
    pass.counters.current.location = pass.counters.end;
    pass.placeLiterals();
  } catch (error) {
    stop(pass, error);
  }
}

function stop(pass: Pass, error: unknown): void {
  if (!(error instanceof Overrun)) throw error;
  pass.errors.addLast(pass.stream.place, error.message);
}

function readCard(pass: Pass, taken: Taken): void {
  const { card, place } = taken;
  pass.statement = pass.list(taken);
  if (isRemark(card)) return;
  pass.card = card;
  pass.written = taken.written;
  pass.label = card.label;
  pass.references = [];
  pass.errors.attempt(place, () => {
    const operation = pass.operations.get(card.operation);
    if (card.alignment) pass.align(card.alignment);
    if (!operation?.ownsLabel) pass.defineHere();
    if (operation) {
      if (operation.isListingControl && !pass.switches.PCC) pass.statement.text = undefined;
      operation.assemble(pass, variableField(pass, taken, operation));
      return;
    }
    if (card.operation) takeContinuations(pass);
    if (pass.operations.has(card.label)) {
      const what = card.operation ? `${quoted(card.operation)} is not an operation, and ` : '';
      throw new Mistake(`${what}${card.label} in column 1 is a label; put a blank before it if it is the operation`);
    }
    if (card.operation) {
      throw new Mistake(
        `${quoted(card.operation)} is not an operation; correct it, or define the macro before this line`,
      );
    }
  });
  // Only a card in error gets here with its label.
  pass.define(undefined, card.operation === 'SET');
}
