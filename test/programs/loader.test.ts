import { describe, expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';

const lines = (text: string): string[] => text.split('|');
const gmap = (source: string, options = 'NLSTOU'): string[] => [`$ GMAP ${options}`, ...lines(source)];

/** Each program tells where it has been by the code of its GEBORT. */
const aborting = (code: string): string => ` LDQ =3H0${code},DL| MME GEBORT`;
const MAIN = ' SYMREF SUB|GO TRA SUB| END GO';
const sub = (code: string, name = 'SUB'): string => ` SYMDEF ${name}|${name}${aborting(code)}| END`;

function punched(...sources: string[]): string[] {
  const rig = machine();
  expect(outcomes(rig.run(job('1', ...sources.map((it) => gmap(it, 'NLSTOU,DECK')))))).toEqual(['normal']);
  return rig.read('CP1.deck').trimEnd().split('\n');
}

function run(cards: (string | string[])[], options = {}) {
  const rig = machine(options);
  const [report] = rig.run(job('1', ...cards));
  return { rig, report, abort: report.abort, message: report.message, listing: rig.read('PR1.txt') };
}

describe('what is loaded', () => {
  test('assemblies and decks are linked in any mixture, downward from the top of memory', () => {
    const { abort, listing, message } = run([punched(sub('AA')), gmap(MAIN), '$ EXECUTE', '$ LIMITS ,1K']);
    expect(abort).toBe('AA');
    expect(listing).toMatch(/001776 {2}000002 {2}SUB\n +SUB +001776\n +001774 {2}000002 /);
    expect(message).toContain('at 001777: SUB+1');
  });

  test('an abort in the second assembly names its source line', () => {
    expect(run([gmap(MAIN), gmap(sub('AA')), '$ EXECUTE']).message).toMatch(
      /^test\.job:10: abort AA.*\n.*: MME GEBORT/,
    );
  });

  test('LOWLOAD loads upward, above the room for blank common', () => {
    expect(run(['$ LOWLOAD 64', gmap(MAIN), gmap(sub('AA')), '$ EXECUTE']).message).toContain('at 000203');
  });

  test('a lone assembly keeps the addresses of its listing with DECK, and its deck is relocatable', () => {
    const { message, rig } = run([gmap(` ORG 512|${aborting('AA')}`, 'NLSTOU,DECK'), '$ EXECUTE']);
    expect(message).toContain('at 001001');
    expect(run([rig.read('CP1.deck').trimEnd().split('\n'), '$ EXECUTE']).message).toContain('at 001101');
  });

  test('of two main programs the last runs, and the map says why the first is left out', () => {
    const { abort, listing } = run([gmap(aborting('AA')), gmap(aborting('BB')), '$ EXECUTE']);
    expect([abort, listing]).toEqual(['BB', expect.stringContaining('LINE3 IS NOT LOADED: IT EXPORTS NOTHING')]);
  });

  test('each $ EXECUTE takes the modules since the last, or else the same ones, with a new entry', () => {
    const first = ` SYMDEF GO,AGAIN|GO MME GEFINI|AGAIN${aborting('AA')}| END GO`;
    const same = ' SYMDEF GO|GO MME GEFINI| END GO';
    const { abort, listing } = run([gmap(same), '$ EXECUTE', gmap(first), '$ EXECUTE', '$ ENTRY AGAIN', '$ EXECUTE']);
    expect([abort, listing.match(/LOAD MAP/g)?.length]).toEqual(['AA', 3]);
  });

  test('NOMAP leaves out the map, and NOGO the run', () => {
    const { report, listing } = run(['$ OPTION NOMAP,NOGO', gmap(MAIN), '$ EXECUTE']);
    expect(report.outcome).toBe('normal');
    expect(listing).toMatch(/EXECUTE\n +SUB IS UNDEFINED\n\n/);
  });

  test("an address in a deck is not named after another module's label", () => {
    const { message } = run([punched(`GO NOP|${aborting('AA')}| END GO`), gmap(sub('BB')), '$ EXECUTE']);
    expect(message).toMatch(/at \d{6}: (?!SUB)\S+\+2\n/);
  });

  test('an undefined import is in the map, and aborts L1 at the line that reaches it', () => {
    const { message, listing } = run([gmap(MAIN), '$ EXECUTE']);
    expect(message).toMatch(/^test\.job:5: abort L1: undefined import: nothing defines SUB/);
    expect(listing).toMatch(/SUB +UNDEFINED/);
  });
});

describe('libraries and other media', () => {
  const library = (code: string, ...sources: string[]): string[] => [
    `$ DATA ${code},COPY`,
    ...punched(...sources),
    '$ ENDCOPY',
  ];

  test('libraries are searched in order, and only for what is imported or used', () => {
    const files = [library('L1', sub('AA')), library('L2', sub('CC', 'IDLE'), sub('BB'), sub('DD', 'USED'))];
    const { abort, listing } = run([
      '$ LIBRARY L2,L1',
      '$ USE USED,TABLE/10/',
      gmap(MAIN),
      '$ EXECUTE',
      '$ LIMITS ,1K',
      ...files,
    ]);
    expect(abort).toBe('BB');
    expect(listing.match(/\w+ +(FROM LIBRARY \w+|LABELLED COMMON)/g)?.map((it) => it.replace(/ +/g, ' '))).toEqual([
      'USED FROM LIBRARY L2',
      'SUB FROM LIBRARY L2',
      'TABLE LABELLED COMMON',
    ]);
  });

  test.each(['TAPE', 'DISC', 'DRUM'])('GMAP writes its decks on a $ %s file C*, which serves as a library', (card) => {
    const { abort } = run([
      gmap(sub('AA')),
      `$ ${card} C*,X1S`,
      '$ OPTION NOGO',
      '$ EXECUTE',
      '$ LIBRARY LB',
      gmap(MAIN),
      '$ EXECUTE',
      '$ FILE LB,X1R',
    ]);
    expect(abort).toBe('AA');
  });

  test('a file R* of the activity supplies decks, here from a card reader', () => {
    const files = { 'o.deck': punched(sub('AA'), MAIN).join('\n') };
    expect(run(['$ EXECUTE', '$ READ R*'], { files, mounts: ['CR2=o.deck'] }).abort).toBe('AA');
  });
});

describe('mistakes', () => {
  test('a bad checksum names the line, the deck and the card', () => {
    const deck = punched(sub('AA'));
    const spoiled = deck.with(2, `${deck[2].slice(0, 70)}7${deck[2].slice(71)}`);
    expect(run([punched(MAIN), spoiled, '$ EXECUTE']).message).toMatch(
      /^test\.job:9: abort LD: .*deck SUB, card 2: bad checksum/,
    );
  });

  test('a name that is defined twice names both places', () => {
    expect(run([gmap(sub('AA')), punched(sub('BB')), '$ EXECUTE']).message).toMatch(
      /^test\.job:9: abort LD: .*deck SUB, card 1: SUB is defined twice.*test\.job:4/,
    );
  });

  test('a program that does not fit names the deck that crosses the limit', () => {
    const big = punched(' SYMDEF SUB|SUB BSS 2000| END');
    expect(run([gmap(MAIN), big, '$ EXECUTE', '$ LIMITS ,1K']).message).toMatch(
      /^test\.job:7: abort AL: .*deck SUB, card 0: .*needs 3K/,
    );
  });

  test('the room of LOWLOAD must fit, even if no module goes above it', () => {
    expect(run(['$ LOWLOAD 100000', gmap(' MME GEFINI'), '$ EXECUTE']).message).toMatch(
      /abort AL.*needs 98K, and has 17K/,
    );
  });

  test('a file of more than 100,000 cards is refused', () => {
    const { message } = run(['$ EXECUTE', '$ DATA R*', 'X\n'.repeat(100_001).trimEnd()]);
    expect(message).toContain('abort EP: ');
    expect(message).toContain('the decks cannot be read from R*: it has over 100000 cards');
  });

  test.each<[string[], RegExp]>([
    [['$ ENTRY NONE', ...gmap(MAIN), '$ EXECUTE'], /:3: abort LD: .*nothing exports the entry NONE/],
    [['$ OBJECT', '$ EXECUTE'], /:3: abort LD: .*\$ DKEND is missing/],
    [['$ DKEND'], /:3: \$ DKEND has no \$ OBJECT/],
    [['$ OBJECT', '$ DKEND'], /:3: \$ OBJECT has no \$ EXECUTE after it/],
    [[...gmap(MAIN), '$ EXECUTE', '$ LOWLOAD'], /:8: \$ LOWLOAD has no \$ EXECUTE after it/],
    [['$ LIBRARY L1', ...gmap(MAIN), '$ EXECUTE'], /:3: \$ LIBRARY: .* has no file L1/],
    [['$ LIBRARY L1', ...gmap(MAIN), '$ EXECUTE', '$ DATA L1'], /:9: abort LD: .*L1 holds no object deck/],
    [['$ LIBRARY L1', ...gmap(MAIN), '$ EXECUTE', '$ PRINT L1'], /:9: \$ LIBRARY cannot read/],
    [['$ OPTION FORTRAN'], /:3: .*use MAP, NOMAP, GO, NOGO/],
    [['$ USE TOOLONG'], /:3: .*1 to 6 characters/],
    [['$ ENTRY A', '$ ENTRY B'], /:4: .*already named on line 3/],
  ])('%j', (cards, message) => {
    expect(run(cards).message).toMatch(message);
  });
});
