export { Bench, type BenchWiring } from './bench.ts';
export { ExpectationError, ScriptError, SilenceError } from './errors.ts';
export { Runner, type StepReport } from './runner.ts';
export { type Heading, readCommand, readScript, readSteps } from './script/read.ts';
export { recordsOf, textsOf, timeText } from './wording.ts';
