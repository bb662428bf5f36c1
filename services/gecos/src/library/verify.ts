// The library's `verify`: the rules of `gecos verify`, which returns its report and prints nothing.

import { DEVICE_TYPES } from '@gecos/devices';
import { MAX_SEED } from '@gecos/protocol';
import { VERIFY_LIMITS, verify } from '@gecos/verify';
import * as z from 'zod';
import { PACKAGED_COMMAND, serviceCommand } from '../services/own-command.ts';
import { PERIPHERALS } from '../services/peripherals.ts';
import { checkOptions, osString, signalOption } from './options.ts';
import { checkArgument, untilAborted } from './public-errors.ts';
import type { DeviceType } from './schema-types.ts';
import type { VerifyOptions, VerifyReport } from './verify-types.ts';

const OPTIONS = {
  command: osString.refine((it) => it.trim() !== '', 'it is empty'),
  rules: z.array(z.string()),
  seed: z.int().min(0).max(MAX_SEED),
  sequences: z.int().min(1).max(VERIFY_LIMITS.sequences),
  timeoutSeconds: z.number().positive().max(VERIFY_LIMITS.timeoutSeconds),
  workers: z.int().min(1).max(VERIFY_LIMITS.workers),
  signal: signalOption,
};

export async function runVerify(type: DeviceType, options: VerifyOptions): Promise<VerifyReport> {
  checkArgument('type', type, z.enum(DEVICE_TYPES));
  checkOptions(options, OPTIONS);
  const { command = serviceCommand(PACKAGED_COMMAND, type) } = options;
  return untilAborted(options.signal, 'options.rules', (signal) =>
    verify({ ...options, type, command, model: PERIPHERALS[type], signal }),
  );
}
