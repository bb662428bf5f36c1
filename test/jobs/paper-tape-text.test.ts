// Text on paper tape, copied to the media that hold only text.

import { describe, expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';
import { reelImage } from '../support/reels.ts';

const conver = (...cards) => ['$ CONVER', ...cards];
const bytes = (text) => Buffer.from(text, 'latin1');
const digits = (length) => '1234567890'.repeat(length).slice(0, length);
const rowsOf = (text) => text.split('\n').slice(0, -1);
const hasOddHoles = (frame) => frame.toString(2).replaceAll('0', '').length % 2 === 1;
const withEvenParity = (text) => bytes(text).map((frame) => (hasOddHoles(frame) ? frame + 128 : frame));

/** The card for OT, its width, and the rows that it got. */
const OUTPUTS = {
  printer: ['$ PRINT OT', 136, (rig) => rowsOf(rig.read('PR2.txt').replaceAll('\f', ''))],
  SYSOUT: ['$ SYSOUT OT', 136, (rig) => rowsOf(rig.read('PR1.txt').split('\f').at(-1))],
  punch: ['$ PUNCH OT', 80, (rig) => rowsOf(rig.read('CP1.deck'))],
  typewriter: [
    '$ TYPE OT',
    136,
    (rig) =>
      rowsOf(rig.read('TY1.log'))
        .filter((it) => !/^ +\*[A-Z]{3} /.test(it))
        .slice(1),
  ],
};

const WAYS = {
  directly: (output) => conver('$ PPTR IN', output),
  'by a reel': (output) => [...conver('$ PPTR IN', '$ TAPE OT,X1S'), ...conver('$ TAPE IN,X1R', output)],
  'by a disc': (output) => [...conver('$ PPTR IN', '$ DISC OT,X1S'), ...conver('$ DISC IN,X1R', output)],
};

function copied(tape, cards) {
  const rig = machine({ files: { tape }, mounts: ['PT1=tape'] });
  expect(outcomes(rig.run(job('1', cards)))).toEqual(['normal']);
  return rig;
}

const printed = (tape) => copied(tape, WAYS.directly('$ PRINT OT')).read('PR2.txt');

test.each(['\r', '\n', '\r\n', '\n\r', '\r\r\n', '\r\n\r', '\r\0\n', '\r\x7f\n\x7f\x7f', '\r\n\x13\x7f', '\r\0\0'])(
  'lines may end with %j, with or without parity',
  (end) => {
    const text = `${'\0'.repeat(300)}${['ONE', '', 'TWO', '', '', 'THREE', ''].join(end)}${'\0'.repeat(300)}`;
    for (const tape of [bytes(text), withEvenParity(text), bytes(text).map((frame) => frame | 128)]) {
      expect(printed(tape)).toBe('ONE\n\nTWO\n\n\nTHREE\n');
    }
  },
);

test.each([
  ['mixed line ends, and none at the end', 'A\rB\nC\r\nD', 'A\nB\nC\nD\n'],
  ['a CR and its LF in two reads', `${'\0'.repeat(598)}A\r\nB\r\n`, 'A\nB\n'],
  ['padding that fills a record', `${'\x7f'.repeat(135)}SHORT${'\0'.repeat(200)} LINE\r\n`, 'SHORT LINE\n'],
  ['tabs', 'A\tB\r\n\tC\t\r\n', 'A       B\n        C\n'],
  ['form feeds', 'A\r\n\fB\r\fC\f\r\nD\r\n', 'A\n\fB\n\fC\n\fD\n'],
  ['a byte-order mark and a Ctrl-Z', '\xef\xbb\xbfa\r\n\x1a', 'A\n'],
  ['a line that is not text', 'A\r\x01\x02\rB\r', 'A\n000100020015\nB\n'],
  ['a line of Latin-1', 'A\nCaf\xe9\nB\n', 'A\n010301410146     035100127777\nB\n'],
  ['channel 8 punched in every frame', '\xc1\xc3\x8d\x8a', 'AC\n'],
  ['a line of UTF-8', 'A\nC\xc3\xa9\nB\n', 'A\n010303030251     001277777777\nB\n'],
])('%s', (_, tape, paper) => expect(printed(bytes(tape))).toBe(paper));

describe.each(Object.keys(OUTPUTS))('to the %s', (name) => {
  const [card, width, written] = OUTPUTS[name];
  const lines = [
    ...[80, 81, 135, 136, 137, 138, 139, 140, 160, 272, 273, 1400].map(digits),
    `${digits(width)}      `,
    `${digits(width - 2)}    AFTER`,
    `${digits(136)}  AFTER`,
    'END',
  ];
  const rows = lines
    .flatMap((line) => line.trimEnd().match(new RegExp(`.{1,${width}}`, 'g')))
    .map((it) => it.trimEnd());

  test.each(Object.keys(WAYS))('a long line folds at the edge, %s', (way) => {
    for (const end of ['\r\n', '\r']) {
      expect(written(copied(bytes(lines.join(end) + end), WAYS[way](card)))).toEqual(rows);
    }
  });
});

test('a form feed makes no card', () => {
  expect(copied(bytes('A\r\n\f\r\nB\fC'), WAYS.directly('$ PUNCH OT')).read('CP1.deck')).toBe('A\nB\nC\n');
});

test('a tape of text is punched again as it was', () => {
  const tape = withEvenParity(`\0\0a\rb\n\r\r\r\n\x7f\t${digits(300)}\f${'\r'.repeat(700)}`);
  expect(copied(tape, WAYS['by a disc']('$ PPTP OT')).bytes('PT1.ptp')).toEqual(tape);
});

test('the records of a reel may be cut anywhere in its lines', () => {
  const record = (text) => {
    const pairs = [...bytes(text)].map((frame) => frame.toString(8).padStart(4, '0')).join('');
    const words = pairs.match(/.{1,12}/g).map((it) => Number.parseInt(it.padEnd(12, '7'), 8));
    return [words.length * 2 ** 18 + 0o400, ...words];
  };
  const records = ['A\rB\rC\r', '\n', digits(138), '90\r\n'].flatMap(record);
  const rig = machine({
    files: { reel: reelImage([2 ** 18 + records.length, ...records], 'mark') },
    mounts: ['T1=reel'],
  });
  rig.run(job('1', conver('$ TAPE IN,,,T1', '$ PRINT OT')));
  expect(rig.lines('PR2')).toEqual(['A', 'B', 'C', digits(136), '7890']);
});

test('GMAP reads its source from a tape whose lines end with CR', () => {
  const rig = copied(bytes('\0\0\tLDA\t5,DL\r\tMME\tGEFINI'), ['$ GMAP', '$ PPTR G*', '$ EXECUTE']);
  expect(rig.read('PR1.txt')).toMatch(/1 {2}000100 {2}000005235007.*\n +2 {2}000101 {2}000007001000/);
});
