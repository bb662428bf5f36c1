export {
  type Catalogue,
  type Checkpoint,
  hasProcessorFiles,
  ProcessorFiles,
  readCatalogue,
  readCheckpoint,
} from './files.ts';
export { type EndedDeck, endedDecks } from './history.ts';
export { JournalFile } from './journal-file.ts';
export * from './work.ts';
