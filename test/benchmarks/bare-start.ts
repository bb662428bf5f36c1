// What any service must load.

import { connect } from 'nats';
import { pino } from 'pino';
import { z } from 'zod';

if (![connect, pino, z.object].every((it) => typeof it === 'function')) process.exitCode = 1;
