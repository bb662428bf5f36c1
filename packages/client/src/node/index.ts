export * from './attach.ts';
export * from './host.ts';
export * from './probe.ts';
export * from './run-decks.ts';
