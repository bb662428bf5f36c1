import { type DestinationStream, type Logger, pino } from 'pino';

/**
 * Returns a logger that writes one line of JSON for each entry. The level is written as a word, so that people can read
 * it too.
 */
export function jsonLog(name: string, destination: DestinationStream, level = 'info'): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ name, level, formatters, timestamp: pino.stdTimeFunctions.isoTime }, destination);
}
