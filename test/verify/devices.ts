// The devices in Python that share no code with ours, and a way to make a changed copy of one.

import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const REPOSITORY = join(import.meta.dirname, '../..');

/** The first file of each is the program. */
const SOURCES = {
  'card-punch': ['examples/python/punch.py'],
  'magnetic-tape': ['test/verify/devices/tape.py', 'test/verify/devices/unit.py'],
  drum: ['test/verify/devices/drum.py', 'test/verify/devices/unit.py'],
  printer: ['examples/python/printer.py'],
};

export type PythonDevice = keyof typeof SOURCES;

/** A text that is in the device's source just once, and what takes its place. */
export type Change = readonly [string, string];

/** Copies a device into a folder with these changes, and returns the shell command that starts the copy. */
export function copyDevice(type: PythonDevice, folder: string, changes: readonly Change[] = []): string {
  let texts = SOURCES[type].map((path) => readFileSync(join(REPOSITORY, path), 'utf8'));
  for (const [from, to] of changes) {
    const count = texts.join('\0').split(from).length - 1;
    if (count !== 1) throw new Error(`the ${type} has ${JSON.stringify(from)} ${count} times, not once`);
    texts = texts.map((text) => text.replace(from, () => to));
  }
  const paths = SOURCES[type].map((path) => join(folder, basename(path)));
  for (const [index, path] of paths.entries()) writeFileSync(path, texts[index]);
  return `python3 -B '${paths[0]}'`;
}
