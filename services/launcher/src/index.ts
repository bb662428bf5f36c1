export type { JobSummary, Summary } from './client/job-book.ts';
export { type EmbeddedResult, type EmbeddedRun, runEmbedded } from './run-embedded.ts';
