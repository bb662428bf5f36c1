export * from './events.ts';
export { eventOnLine, readTrace, TraceFormat } from './trace-format.ts';
