// Inputs for testing file readers: generators of damaged files, and text in every common encoding and line ending.

import fc from 'fast-check';

/**
 * Returns fast-check's options. GECOS_CASES=100 runs a hundred times as many cases, and GECOS_SEED changes the seed.
 */
export const cases = (numRuns) => ({
  seed: Number(process.env.GECOS_SEED ?? 1968),
  numRuns: numRuns * Number(process.env.GECOS_CASES ?? 1),
});

const position = fc.noBias(fc.nat());

/**
 * Generates one of `files` with a few ranges replaced by random bytes, by one of `pieces`, or by another part of
 * itself.
 */
export function damaged(files, pieces = ['']) {
  const filling = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(...pieces).map((it) => Buffer.from(it)),
    fc.record({ from: position, length: fc.nat(80) }),
  );
  const edit = fc.record({ at: position, drop: fc.constantFrom(0, 0, 1, 1, 2, 4, 30, Infinity), filling });
  return fc.tuple(fc.constantFrom(...files), fc.array(edit, { maxLength: 3 })).map(([file, edits]) =>
    edits.reduce((bytes, { at, drop, filling }) => {
      const start = at % (bytes.length + 1);
      const put =
        'from' in filling ? bytes.subarray(filling.from % (bytes.length + 1)).subarray(0, filling.length) : filling;
      return Buffer.concat([bytes.subarray(0, start), put, bytes.subarray(start + drop)]);
    }, Buffer.from(file)),
  );
}

export const noise = fc.uint8Array({ maxLength: 200, size: 'max' }).map((it) => Buffer.from(it));

const ODD_VALUES = [
  null,
  -1,
  0,
  1.5,
  1e300,
  '',
  'constructor',
  '\x1b[2J',
  [],
  [null],
  [[]],
  {},
  { toString: 1 },
  { length: 1e9 },
];

function* pathsIn(value, path = []) {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, inner] of Object.entries(value)) {
    yield [...path, key];
    yield* pathsIn(inner, [...path, key]);
  }
}

/** Generates one of the JSON `values` with one field, at any depth, removed or replaced. */
export function withFieldChanged(values) {
  const other = fc.oneof(fc.constantFrom(undefined, ...ODD_VALUES), fc.jsonValue({ maxDepth: 2 }));
  return fc.tuple(fc.constantFrom(...values), position, other).map(([value, at, replacement]) => {
    const copy = structuredClone(value);
    const paths = [...pathsIn(copy)];
    const path = paths[at % paths.length];
    path.slice(0, -1).reduce((holder, key) => holder[key], copy)[path.at(-1)] = replacement;
    return copy;
  });
}

const utf16 = (text) => Buffer.from(text, 'utf16le');

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': utf16,
  'UTF-16LE with a mark': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
};

/** The ways in which a text file can end. Each function takes text that ends in a newline. */
const FILE_ENDINGS = {
  'a line end': (text, encode) => encode(text),
  'no line end': (text, encode) => encode(text.replace(/(\r\n|\r|\n)$/, '')),
  'Ctrl-Z padding': (text, encode) => encode(`${text}\x1a\x1a\r\n`),
  'a Ctrl-Z of one byte': (text, encode) => Buffer.concat([encode(text), Buffer.of(0x1a)]),
};

export const savedAs = (text, encoding, lineEnd, ending) =>
  FILE_ENDINGS[ending](text.replaceAll('\n', lineEnd), ENCODINGS[encoding]);

export function everyTextFormat(text) {
  return Object.keys(ENCODINGS).flatMap((encoding) =>
    ['\n', '\r\n', '\r'].flatMap((end) =>
      Object.keys(FILE_ENDINGS).map((ending) => savedAs(text, encoding, end, ending)),
    ),
  );
}
