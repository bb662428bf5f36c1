export { Bench, type BenchWiring } from './bench.ts';
export { embeddedStand } from './embedded-harness.ts';
export { ExpectationError, ScriptError, SilenceError } from './errors.ts';
export { NO_RESTART, type Stand } from './harness.ts';
export { type Caller, natsStand } from './nats-harness.ts';
export { Runner, type StepReport } from './runner.ts';
export { type Heading, readCommand, readScript, readSteps } from './script/read.ts';
export { recordsOf, textsOf, timeText } from './wording.ts';
