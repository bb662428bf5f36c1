export * from './events.ts';
export { commandInWords, dcwInWords, status1InWords, status2InWords } from './in-words.ts';
export { type Story, storiesOf, storyLines } from './stories.ts';
export { readTrace, readTraceLine, TraceFormat } from './trace-format.ts';
