import { type DestinationStream, type Logger, pino } from 'pino';

/** A line of JSON an entry. The level is a word, so that a person can read it too. */
export function jsonLog(name: string, destination: DestinationStream, level = 'info'): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ name, level, formatters, timestamp: pino.stdTimeFunctions.isoTime }, destination);
}
