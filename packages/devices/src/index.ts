export type * from './descriptions/description.ts';
export * from './descriptions/index.ts';
export * from './fault-kinds.ts';
export * from './file-cards.ts';
export * from './mnemonics.ts';
export * from './status-names.ts';
