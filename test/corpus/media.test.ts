// Media that were written elsewhere. `make test-corpus CORPUS=DIR` runs these; the readings are from the corpus's notes.

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, sandbox, startGecos } from '../support/command.ts';
import { printedLines } from '../support/sample-job.ts';

const corpus = (name) => resolve(process.env.GECOS_CORPUS, name);
const linesOf = (name) => readFileSync(corpus(name), 'utf8').replace(/\n$/, '').split(/\r?\n/);

async function list(name, ...flags) {
  const { code, stdout, stderr } = await startGecos(['tape', '--json', ...flags, corpus(name)]).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const entries = jsonLines(stdout);
  const records = entries.filter((entry) => entry.type === 'record');
  const sizes = records.map((record) => record.bytes);
  return {
    records,
    count: records.length,
    marks: entries.length - records.length,
    bytes: [Math.min(...sizes), Math.max(...sizes)],
    odd: sizes.filter((size) => size % 2).length,
    flagged: records.filter((record) => record.error).length,
  };
}

async function convert(from, to, mount) {
  const place = sandbox({ 'a.job': `$ SNUMB 1\n$ IDENT A,B\n$ CONVER\n$ ${from} IN\n$ ${to} OT\n$ ENDJOB\n` });
  return { ...place, ...(await place.run(['--quiet', '--mount', mount, 'a.job'])) };
}

test('a Multics reel with no end-of-medium word has 4 records of 1,040 words, and 4 marks', async () => {
  const reel = await list('multics-foo.tap', '--words');
  expect(reel).toMatchObject({ count: 4, marks: 4, bytes: [4680, 4680], flagged: 0 });
  expect(reel.records.map(({ words, data }) => [words, data.length])).toEqual(Array(4).fill([1040, 1040]));
  const [{ data }] = reel.records;
  expect([data[0], data.at(-1)]).toEqual(['670314355245', '265221631704']);
});

test('a physical seven-track reel has 24 records, one odd and one flagged, and no mark', async () => {
  const reel = await list('7track-tss.tap', '--tracks', '7');
  expect(reel).toMatchObject({ count: 24, marks: 0, bytes: [850, 5120], odd: 1, flagged: 1 });
  for (const { bytes, words } of reel.records) expect(words).toBe(Math.ceil(bytes / 6));
});

test('a physical nine-track reel has 39 records, 36 of them odd, and a mark', async () => {
  expect(await list('9track-odd-ljs009.tap')).toMatchObject({ count: 39, marks: 1, bytes: [80, 1785], odd: 36 });
});

test('21 cards, 18 of them full, print back as they are', async () => {
  const cards = linesOf('b220-case-data.card');
  expect([cards.length, cards.filter((card) => card.length === 80).length]).toEqual([21, 18]);
  const { code, read } = await convert('READ', 'PRINT', `CR2=${corpus('b220-case-data.card')}`);
  expect(code).toBe(0);
  expect(printedLines(read('PR2.txt'))).toEqual(cards.map((card) => card.trimEnd()));
});

test('lines 1 and 3 of a CR LF deck are said to pass column 80, and the option that is offered cuts them', async () => {
  const name = 'ibm650-ra-crlf.dck';
  const whole = await convert('READ', 'PRINT', `CR2=${corpus(name)}`);
  expect(whole.code).toBe(1);
  const complaints = whole.stderr.trimEnd().split('\n');
  expect(complaints.map((line) => line.match(/\.dck:(\d+):.*past column 80.*,cut/)?.[1])).toEqual(['1', '3']);

  const cut = await convert('READ', 'PRINT', `CR2=${corpus(name)},cut`);
  expect(cut.code).toBe(0);
  expect(linesOf(name)).toHaveLength(30);
  expect(printedLines(cut.read('PR2.txt'))).toEqual(
    linesOf(name).map((line) => line.slice(0, 80).trimEnd().toUpperCase()),
  );
});

test('1,293 frames of paper tape are read and punched again, identical', async () => {
  const path = corpus('pdp8-maindec-d0gc.ptp');
  const { code, bytes } = await convert('PPTR', 'PPTP', `PT1=${path}`);
  expect([code, bytes('PT1.ptp').length]).toEqual([0, 1293]);
  expect(bytes('PT1.ptp')).toEqual(readFileSync(path));
});
