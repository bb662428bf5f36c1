// The entry point of gecos-ios/bench, which runs one device alone for a test.

import { readCommand, readScript, readSteps, type StepReport } from '@gecos/device-test';
import { serverFromOptions } from '@gecos/installation/node';
import { decodeText } from '@gecos/media';
import * as z from 'zod';
import { checkCommand } from '../inputs/device-command.ts';
import { checkOut } from '../inputs/user-file.ts';
import { obstaclesOf, setUpDeviceTest } from '../services/device-under-test.ts';
import type { BenchOptions, DeviceAnswer, DeviceBench } from './bench-types.ts';
import { StoppedError } from './errors.ts';
import { checkOptions, osString, siteFrom, siteOption } from './options.ts';
import { plainAnswer } from './plain-answer.ts';
import { blaming, checkArgument, publicError, withPublicErrors } from './public-errors.ts';

export * from './errors.ts';
export type { BenchOptions, DeviceAnswer, DeviceBench };

/** Normalises line ends and drops a byte-order mark, as reading the text from a file would. */
const asFileText = (name: string, text: string): string => {
  checkArgument(name, text, z.string());
  return decodeText(Buffer.from(text));
};

/** `unit` is the text that follows the keyword `unit` in a script: `MT1`, `TY1 attended` or `PT1 with "leader.ptp"`. */
export async function openBench(unit: string, options: BenchOptions = {}): Promise<DeviceBench> {
  checkOptions(options, { site: siteOption, out: osString, nats: osString, command: osString });
  const { out, nats, command } = options;
  blaming('options.out', () => checkOut(out));
  blaming('options.command', () => checkCommand(options));
  const site = siteFrom(options.site);
  const heading = blaming('unit', () => readScript(`unit ${asFileText('unit', unit)}`, 'openBench', site));
  const server = nats === undefined ? undefined : blaming('options.nats', () => serverFromOptions({ nats }));
  const caller = { signal: new AbortController().signal, notice() {} };
  const { harness, driver, runner, close } = await withPublicErrors(
    () => setUpDeviceTest({ site, heading, base: '.', mounts: [], out, server, command, ...caller }),
    server ? 'options.nats' : 'options.out',
  );
  try {
    await harness.drive(runner.boot());
  } catch (error) {
    await close();
    throw publicError(error);
  }

  let queue: Promise<unknown> = Promise.resolve();
  let closing: Promise<void> | undefined;
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> => {
    if (closing) return Promise.reject(new StoppedError('stopped', 'the device test is closed'));
    const result = queue.then(() => withPublicErrors(() => harness.drive(work())));
    queue = result.catch(() => {});
    return result;
  };
  const setting = () => ({
    unit: heading.unit,
    obstacles: obstaclesOf({ server, out }),
    hasConnect: driver.last !== undefined,
  });
  return {
    run: (script) => inTurn(() => runner.run(readSteps(asFileText('script', script), 'script', setting()))),
    send: (command) =>
      inTurn(async () => {
        const reports: StepReport[] = [];
        await runner.run(readCommand(asFileText('command', command), 'command', setting()), (step) =>
          reports.push(step),
        );
        const [{ answer }] = reports;
        if (!answer) throw new Error('a command that awaits its answer has ended without one');
        return plainAnswer(heading.unit.type, answer);
      }),
    close() {
      closing ??= queue.then(() => withPublicErrors(close));
      return closing;
    },
  };
}
