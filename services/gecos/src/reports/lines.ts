import type { UserTerminal } from '../terminal/terminal.ts';

const BATCH_CHARACTERS = 64 * 1024;

/** A line of the report, or an error message to print at that point. */
export type ReportLine = string | { error: string };

/**
 * Prints a report in batches, and stops if standard output is closed. Lines from before an exception are still printed.
 */
export async function printReport(terminal: UserTerminal, lines: Iterable<ReportLine>): Promise<void> {
  let batch = '';
  const flush = async (): Promise<void> => {
    if (batch) await terminal.result(batch);
    batch = '';
  };
  try {
    for (const line of lines) {
      if (typeof line === 'string' && terminal.wantsResult) batch += `${line}\n`;
      if (typeof line !== 'string' || batch.length >= BATCH_CHARACTERS) await flush();
      if (typeof line !== 'string') terminal.error(`gecos: ${line.error}`);
      if (!terminal.isOutputOpen) return;
    }
  } finally {
    await flush();
  }
}
