export { blankCard, type Card, cardToLine } from './card.ts';
export { DECK_START, type DeckPosition, DeckReader } from './deck-reader.ts';
export { type CardFlaw, describeFlaw, nonCharacterFlaw } from './flaws.ts';
