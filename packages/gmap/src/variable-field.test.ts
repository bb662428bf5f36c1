import { octal } from '@gecos/ge600';
import { expect, test } from 'vitest';
import { assemble } from './index.ts';

/** `|` separates lines. */
const assembled = (text) => assemble(text.split('|').map((it, index) => ({ text: it, line: index + 1 })));

/** A card with its operation in column 8, its field in 16 and its comment in 32. */
const card = (operation, field = '', comment = '') => `       ${operation.padEnd(8)}${field.padEnd(16)}${comment}`;

test.each([
  'NOP',
  'DRL',
  'DIS',
  'NEG',
  'NEGL',
  'FNEG',
  'FNO',
  'GTB',
  'ZERO',
  'ARG',
  'FSR',
  'WPR',
  'WFM',
  'WTYP',
  'END',
])('an undefined symbol after %s is reported, whatever follows it', (operation) => {
  for (const field of ['LOST', 'LOST+1', 'LOST AND FOUND']) {
    for (const text of [card(operation, field), ` ${operation} ${field}`, `\t${operation}\t${field}`]) {
      expect(assembled(text).errors, text).toEqual([{ line: 1, message: expect.stringMatching(/^LOST is not def/) }]);
    }
  }
});

test.each(['WEF', 'REW', 'RTB', 'WTB', 'SDIA', 'RTYP', 'RPPT', 'REQS', 'EVEN', 'NULL', 'LIT'])(
  '%s takes no operand',
  (operation) => {
    for (const field of ['3 TIMES', '1', 'N', 'THE TAPE', '0,1']) {
      const { errors } = assembled(`${card(operation, field)}|N EQU 2`);
      expect(errors, field).toEqual([{ line: 1, message: expect.stringContaining(`${operation} takes no operand`) }]);
    }
  },
);

test.each([
  [' XEC =MREW 2', 'REW takes no operand'],
  [' FSR * SKIP IT', "'*' is not a count"],
  [' NOP 1+', 'is not an expression'],
  [`${card('TRA', '', 'A WAY OUT')}|A NOP`, 'TRA needs a variable field; write one in column 16'],
  ['\tZERO\t\tA IS THE BUFFER|A NOP', "'A' may be an operand or start a comment"],
  ['\tINHIB\t\tON FROM HERE', "'ON' may be an operand or start a comment"],
  [' M 5,DL', "M uses no argument after #1; remove 'DL'", 'M MACRO| LDA #1| ENDM|'],
  [' M 5', 'M takes no operand', 'M MACRO| NOP| ENDM|'],
  [' LDA 5 DL', "a blank ends the field after '5'"],
  [' LDA 5   ,DL', "a blank ends the field after '5'"],
  [' LDA 5,  DL', "a blank ends the field after '5,'"],
  [' DEC 1,  2,  3', "a blank ends the field after '1,'"],
  [' OCT 1 2 3', "a blank ends the field after '1'"],
  ['A IOTD A 14 ; A CARD', "a blank ends the field after 'A'"],
  ['A LDA A + 1 THE NEXT', "a blank ends the field after 'A'"],
  ['A LDA A - B|B NOP', "a blank ends the field after 'A'"],
  ['A LDA A * 2', "a blank ends the field after 'A'"],
  ['A CALL A (A,2)', "a blank ends the field after 'A'"],
  [' BCI 1,SEVENTH', "cuts its text after 'SEVENT'"],
  [' BCI 1,HELLO THERE', "cuts its text after 'HELLO '"],
  [' ASCII 1,HELLO', "cuts its text after 'HELL'"],
  [`${card('BCI', '11,BUILT').padEnd(72)}IN 1965`, "'IN 1965' in columns 73-80"],
  [card('DEC', `${'10,'.repeat(19)}12345678`), "'12345678' in columns 73-80"],
  [' LDA =262144,DL', 'does not fit in the 18 bits'],
  [' ANA =O400000000000,DU', 'does not fit in the 18 bits'],
  [' LDQ =6H0000PR,DL', 'does not fit in the 18 bits'],
  [' LDA 0,I|I EQU 3', 'I is both a tag and a symbol'],
])('%s is not guessed at', (text, cause, before = '') => {
  const line = before.split('|').length;
  expect(assembled(before + text).errors).toEqual([{ line, message: expect.stringContaining(cause) }]);
});

test.each([
  [`${card('NOP', '', 'A')}|${card('WEF', '', '2 MARKS')}|A NULL`, '11000 550000020001'],
  [`${card('FSR', '', '3 RECORDS')}|${card('FSR', '3 RECORDS')}`, '440000020001 440000020003'],
  ['\tNOP\t\twait here|\tREW\t\trewind| DRL ;stop', '11000 700000020001 2000'],
  ['\tLDA\t\t\t1|\tZERO\t\t\t2,3', '1235000 2000003'],
  ['A LDA 1 A COMMENT| LDA 2 - LOAD IT| LDA 3  A| OCT 4 ; 5', '1235000 2235000 3235000 4'],
  [card('ZERO', '000001,00000002', '3'), '1000002'],
  [' BCI 1,ABCDEF TEXT| BCI 1,AB    TEXT| BCI 1,ABCDEF;TEXT', '212223242526 212220202020 212223242526'],
  [`${card('OCT', '1,').padEnd(72)}00000010|${card('ETC', '2').padEnd(72)}00000020`, '1 2'],
  [' LDA =O777777,DU| LDA =6HAB    ,DL', '777777235003 212220235007'],
  ['I EQU 3| LDA 0,(I)| LDA 0,I', '235013 235051'],
])('%s assembles', (text, words) => {
  const { errors, image } = assembled(text);
  expect(errors).toEqual([]);
  expect(
    image
      .toArray()
      .slice(0o100)
      .map((word) => octal(word, 1))
      .join(' '),
  ).toBe(words);
});
