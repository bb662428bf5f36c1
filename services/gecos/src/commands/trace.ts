import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { printable } from '@gecos/media';
import { historyLines, type MachineEvent, type RequestHistory, readTraceLine, requestHistories } from '@gecos/trace';
import type { Command } from 'commander';
import { isStandardInput } from '../inputs/decks.ts';
import { parseWhole } from '../inputs/numbers.ts';
import { withLineLimit } from '../inputs/size-limits.ts';
import { startsLikeTrace } from '../inputs/trace-path.ts';
import { checkFile } from '../inputs/user-file.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

interface TraceOptions {
  unit?: string;
  job?: string;
  request?: string;
  json?: boolean;
  quiet?: boolean;
}

/** The most units or programs to list when no request matches. */
const MAX_NAMED = 30;

const HELP = `
Requests come in the order in which they end. Times are machine seconds, and DCWs have absolute addresses.

Example:
  gecos run --trace run.json payroll.job
  gecos trace run.json --job 00001 --unit MT1`;

export function defineTrace(program: Command, terminal: UserTerminal): void {
  program
    .command('trace')
    .description('show what IOS did with each request of a trace, from INOS to STRET')
    .argument('<file>', 'a file that --trace has written, or - for standard input')
    .option('--unit <name>', 'only the requests for this unit')
    .option('--job <snumb>', 'only those of this job, or of a program of the system such as GEIN')
    .option('--request <n>', 'only this request')
    .option('--json', 'print an object for each request')
    .option('--quiet', 'only check the file: print nothing but errors')
    .addHelpText('after', HELP)
    .action((path: string, options: TraceOptions) => printRequests(path, options, terminal));
}

async function* eventsIn(path: string, terminal: UserTerminal): AsyncGenerator<MachineEvent> {
  if (!isStandardInput(path)) checkFile(path);
  const damage = { lines: 0, first: 0 };
  let number = 0;
  try {
    for await (const line of createInterface({ input: Readable.from(chunksIn(path)), crlfDelay: Infinity })) {
      number++;
      const content = readTraceLine(line);
      if (typeof content === 'object') yield content;
      else if (content === 'damaged' && damage.lines++ === 0) damage.first = number;
    }
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`${path}: ${systemCause(error)}`);
  }
  if (damage.lines === 0) return;
  const others = damage.lines > 1 ? `, like ${damage.lines - 1} more` : '';
  terminal.error(`gecos: ${path}:${damage.first}: the line is damaged or cut short, and was passed over${others}`);
}

async function* chunksIn(path: string): AsyncGenerator<Uint8Array> {
  let isFirst = true;
  for await (const chunk of withLineLimit(path, isStandardInput(path) ? process.stdin : createReadStream(path))) {
    // An editor may have changed the line ends, or added a byte-order mark, which the decoder drops.
    if (isFirst && !startsLikeTrace(new TextDecoder().decode(chunk).replaceAll('\r', ''))) {
      throw new UsageError(`${path}: not a trace as --trace writes it`);
    }
    isFirst = false;
    yield chunk;
  }
}

async function printRequests(path: string, options: TraceOptions, terminal: UserTerminal): Promise<void> {
  terminal.mode = options;
  const [unit, job] = [options.unit?.toUpperCase(), options.job?.toUpperCase()];
  const request = options.request && parseWhole('--request', options.request, 1, Number.MAX_SAFE_INTEGER);
  const isWanted = (history: RequestHistory): boolean =>
    (!unit || history.units.includes(unit)) &&
    (!job || history.program === job) &&
    (!request || history.request === request);
  const seen = { units: new Set<string>(), programs: new Set<string>(), printed: 0 };
  for await (const history of requestHistories(eventsIn(path, terminal))) {
    seen.programs.add(history.program);
    for (const name of history.units) seen.units.add(name);
    if (!terminal.wantsResult || !isWanted(history)) continue;
    const text = options.json ? JSON.stringify(history) : `${historyLines(history).map(printable).join('\n')}\n`;
    await terminal.result(`${text}\n`);
    seen.printed++;
    if (!terminal.isOutputOpen) return;
  }
  if (seen.printed > 0) return;
  const names = (set: Set<string>): string => [...set].slice(0, MAX_NAMED).sort().join(', ') || 'none';
  terminal.notice(
    `no request fits; the trace's units are ${names(seen.units)}, and its programs ${names(seen.programs)}`,
  );
}
