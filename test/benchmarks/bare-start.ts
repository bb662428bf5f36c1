// The baseline for start-up time: a program that only loads the libraries that every service needs.

import { connect } from 'nats';
import { pino } from 'pino';
import { z } from 'zod';

if (![connect, pino, z.object].every((it) => typeof it === 'function')) process.exitCode = 1;
