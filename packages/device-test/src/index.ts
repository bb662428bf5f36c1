export { commandHarness } from './command-harness.ts';
export { embeddedHarness } from './embedded-harness.ts';
export { ExpectationError, ScriptError, SilenceError } from './errors.ts';
export { recordsOf, textsOf, timeText } from './format.ts';
export type { Harness, Obstacles } from './harness.ts';
export { type NatsHarnessOptions, natsHarness, natsObstacles } from './nats-harness.ts';
export { Runner, type StepReport } from './runner.ts';
export { type Heading, readCommand, readScript, readSteps } from './script/read.ts';
export { UnitDriver } from './unit-driver.ts';
