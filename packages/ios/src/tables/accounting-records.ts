// The accounting file's logical records. The manual defines the code word and the source codes; the rest of the layout
// is this project's. Word 1 is the machine time in milliseconds, and the fields follow in the order given here.

import { bcdText, CHARACTERS_PER_WORD, layout, MAX_RECORD_WORDS, octal, packCodes, toBcd, Words } from '@gecos/ge600';

const codeWord = layout({ size: [0, 17], source: [18, 35] });

/** The type of a field: a number, a word that is shown in octal, or text, given by its length in words. */
type Field = 'number' | 'octal' | number;
type Fields = Readonly<Record<string, Field>>;

interface Format {
  source: number;
  fields: Fields;
  /** A group of fields that is repeated to the end of the record. */
  rows?: readonly [name: string, fields: Fields];
}

const FILES = ['files', { activity: 'number', code: 1, medium: 2, requests: 'number' }] as const;

const FORMATS = {
  job: {
    source: 1,
    fields: { snumb: 1, ident: 11, outcome: 2, abort: 1, activities: 'number', processorMs: 'number' },
    rows: FILES,
  },
  output: { source: 2, fields: { snumb: 1, lines: 'number', cards: 'number' } },
  error: {
    source: 3,
    fields: {
      unit: 1,
      device: 1,
      program: 1,
      interrupt: 'number',
      channel: 'number',
      command: 'octal',
      status1: 'octal',
      status2: 'octal',
    },
  },
  test: { source: 4, fields: { unit: 1, commands: 'number', failures: 'number' } },
  input: { source: 5, fields: { snumb: 1, controlCards: 'number', dataCards: 'number' } },
  snap: { source: 6, fields: { program: 1, abort: 1, address: 'number' }, rows: ['words', { word: 'octal' }] },
  'time-sharing': {
    source: 7,
    fields: { station: 1, startMs: 'number', linesIn: 'number', linesOut: 'number', decks: 'number' },
  },
  'job-overflow': { source: 8, fields: { snumb: 1 }, rows: FILES },
} as const satisfies Record<string, Format>;

export type RecordKind = keyof typeof FORMATS;
type Values<Of> = { [Name in keyof Of]: Of[Name] extends number ? string : number };
type RowOf<Kind extends RecordKind> = (typeof FORMATS)[Kind] extends { rows: readonly [string, infer Of] }
  ? Values<Of>
  : never;

const HEAD_WORDS = 2;
const widthOf = (field: Field): number => (typeof field === 'number' ? field : 1);
const sizeOf = (fields: Fields): number => Object.values(fields).reduce<number>((sum, it) => sum + widthOf(it), 0);

/** Returns the number of rows that one record of this kind can hold. */
export function rowsPerRecord(kind: RecordKind): number {
  const { fields, rows }: Format = FORMATS[kind];
  return rows ? Math.floor((MAX_RECORD_WORDS - HEAD_WORDS - sizeOf(fields)) / sizeOf(rows[1])) : 0;
}

export function makeRecord<Kind extends RecordKind>(
  kind: Kind,
  micros: number,
  values: Values<(typeof FORMATS)[Kind]['fields']>,
  rows: readonly RowOf<Kind>[] = [],
): Words {
  const format: Format = FORMATS[kind];
  const encode = (fields: Fields, from: object): number[] =>
    Object.entries(fields).flatMap(([name, field]) => {
      const value = (from as Record<string, string | number>)[name];
      if (typeof value === 'number') return value;
      const characters = widthOf(field) * CHARACTERS_PER_WORD;
      // Pad to twice the length: `padEnd` counts UTF-16 units, and a character may take two.
      return packCodes(toBcd(value.padEnd(2 * characters)).slice(0, characters)).toArray();
    });
  const body = [...encode(format.fields, values), ...rows.flatMap((row) => encode(format.rows?.[1] ?? {}, row))];
  return Words.of([
    codeWord.pack({ size: body.length + 1, source: format.source }),
    Math.floor(micros / 1000),
    ...body,
  ]);
}

export interface AccountingRecord {
  source: number;
  /** `unknown` for a record that matches none of the formats here. Its `words` field then holds the whole record. */
  kind: RecordKind | 'unknown';
  [field: string]: unknown;
}

export function readRecord(record: Words): AccountingRecord {
  const source = codeWord.source.get(record.get(0));
  const kind = (Object.keys(FORMATS) as RecordKind[]).find((it) => FORMATS[it].source === source);
  const format: Format | undefined = kind && FORMATS[kind];
  const rest = format ? record.length - HEAD_WORDS - sizeOf(format.fields) : -1;
  if (!kind || !format || rest < 0 || (format.rows ? rest % sizeOf(format.rows[1]) : rest) !== 0) {
    return { source, kind: 'unknown', words: record.toArray().map((word) => octal(word)) };
  }

  let at = HEAD_WORDS;
  const decodeField = (field: Field): string | number => {
    at += widthOf(field);
    if (typeof field === 'number') return bcdText(record, at - field, field * CHARACTERS_PER_WORD).trimEnd();
    return field === 'octal' ? octal(record.get(at - 1)) : record.get(at - 1);
  };
  const decode = (fields: Fields): Record<string, string | number> =>
    Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, decodeField(field)]));
  const result: AccountingRecord = { source, kind, machineSeconds: record.get(1) / 1000, ...decode(format.fields) };
  if (format.rows) {
    const [name, fields] = format.rows;
    const rows = Array.from({ length: rest / sizeOf(fields) }, () => decode(fields));
    result[name] = sizeOf(fields) === 1 ? rows.flatMap(Object.values) : rows;
  }
  return result;
}
