export { blankCard, type Card, cardToLine } from './card.ts';
export { DECK_START, DeckReader } from './deck-reader.ts';
export { type CardFlaw, describeFlaw, nonCharacterFlaw } from './flaws.ts';
