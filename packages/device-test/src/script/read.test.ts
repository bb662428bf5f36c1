import { readdirSync, readFileSync } from 'node:fs';
import { decodeText } from '@gecos/media';
import { commandTopic, controlTopic, decodeMessage, encodeMessage } from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cases } from '../../../../test/support/damage.ts';
import { ScriptError } from '../errors.ts';
import { readScript } from './read.ts';

const site = makeSite();
const read = (text, obstacles = undefined) => readScript(text, 'x.bench', site, obstacles);
const directiveOf = (unit, line) => read(`unit ${unit}\n${line}`).steps[0].directive;
const ordersOf = (unit, line) => directiveOf(unit, line).orders.map((it) => ({ ...it, data: it.data.toArray() }));

const EXAMPLES = new URL('../../../../examples/devices/', import.meta.url);
const examples = readdirSync(EXAMPLES)
  .filter((name) => name.endsWith('.bench'))
  .map((name) => readFileSync(new URL(name, EXAMPLES), 'utf8'));

describe('commands', () => {
  test.each([
    ['MT1', 'REW', { opcode: 0o70, count: 1, lengths: [] }],
    ['MT1', 'Rewind and Unload', { opcode: 0o72 }],
    ['MT1', 'BSF 0o10 marks', { opcode: 0o47, count: 8 }],
    ['MT1', 'read nine-track 2 records of 5 words', { opcode: 0o03, count: 2, lengths: [5, 5], data: [] }],
    ['MT1', 'read binary 64 records', { lengths: Array(64).fill(1024) }],
    ['MT1', 'WTB character 17', { opcode: 0o15, lengths: [], character: 0o17 }],
    ['CR1', 'RCM 2 cards', { opcode: 0o03, lengths: [27, 27] }],
    ['PR1', 'opcode 77 3 times', { opcode: 0o77, count: 3, lengths: [] }],
    ['PR1', 'opcode 5 9 words', { opcode: 0o05, lengths: [9], data: [] }],
    ['PR1', 'opcode 10 000000000003 card "A"', { lengths: [15] }],
    ['DS1', 'seek zone 2 disc 15 track 63 segment 31 blocks 3 fill', { opcode: 0o34, data: [0o400003277777] }],
    ['DR1', 'SDRA band 1, block 2', { data: [34] }],
  ])('%s: %s', (unit, line, order) => {
    expect(ordersOf(unit, line)).toMatchObject([order]);
  });

  test.each([
    ['print "ge  600 btl"', [0o272520200600, 0o002022634320]],
    [`print 'IT''S' "#"""`, [0o316357621376]],
    ['print edited "A" codes 77 01', [0o217701171717]],
    ['print "A" 000000000001', [0o212020202020, 1]],
    ['print codes 01 02 * codes 77', [0o017777202020]],
    ['print frames "A"', [0o010177777777]],
    ['print binary card "A1"', [0o440004000000, ...Array(26).fill(0)]],
  ])('%s', (line, words) => {
    expect(ordersOf('PR1', line)[0].data).toEqual(words);
  });

  test('a fault is armed in the unit, with its timing', () => {
    expect(directiveOf('MT2', 'fault end-of-tape after 2, times 3 rate 0.5 seed 7').action).toEqual({
      do: 'fault',
      fault: { target: 'MT2', kind: 'end-of-tape', after: 2, times: 3, rate: 0.5, seed: 7 },
    });
  });

  test('a statement that goes on over several lines is known by its first, and shown without comments', () => {
    const { steps } = read('unit PR1\n\nprint "A", # one\n\n\t"B"  # two\nfault power-off');
    expect(steps).toMatchObject([
      { line: 3, text: 'print "A", "B"' },
      { line: 6, text: 'fault power-off' },
    ]);
  });
});

describe('a mistake gives its place, its cause and the choices', () => {
  test.each([
    ['# nothing', /^x.bench:1:1: the script is empty/],
    ['rewind', /^x.bench:1:1: expected 'unit NAME' .* MT1, .*found 'rewind'$/],
    ['unit MT9', /^x.bench:1:6: expected a unit of the site: DR1, .* or TY1; found 'MT9'$/],
    ['unit PR1\nrewind', /^x.bench:2:1: 'rewind' means nothing to a printer; its commands are print, print edited, /],
    ['unit PR1\nunit PR2', /:2:1: a script drives one unit/],
    ['unit PR1\nprint "A', /:2:7: the text has no closing "$/],
    ['unit PR1\nprint \u201cA\u201d', /:2:7: .* word processor's quote/],
    ['```\nunit PR1', /:1:1: this line is a Markdown fence/],
    ['unit PR1\npr\u200bint "A"', /:2:3: U\+200B is a zero-width character/],
    ['unit PR1\nprint "A\u00a0B"', /:2:7: U\+00A0 is a no-break space/],
    ['unit\u00a0PR1 # a comment\u2028rewind', /:2:1: 'rewind' means nothing/],
    ['unit PR1\nprint "{"', /:2:7: '{' is not in the GE-600 character set/],
    ['unit PR1\nprint 123', /:2:7: expected data: .*12 octal digits.*found '123'/],
    ['unit PR1\nprint ""', /:2:7: a record has one word at least/],
    ['unit PR1\nprint "A",', /:2:10: the script ends after a comma/],
    ['unit PR1\nprint 65537 * "SIXSIX"', /:2:7: one command moves 65536 words at most/],
    [`unit PR1\nprint ${'"A",'.repeat(64)}"A"`, /64 records at most/],
    [`unit PR1\n${'print 65536 * "SIXSIX"\n'.repeat(62)}`, /:63:1: a script holds 4000000 words/],
    ['unit PR1\nprint "A"\nexpect jam', /:3:8: cannot expect 'jam'; a printer's statuses are ready, .*out of paper/],
    ['unit PR1\nexpect ready', /:2:8: 'ready' must follow a command/],
    ['unit PR1\nREQS\nready\nexpect residue 1', /:4:8: 'residue 1' must follow a command/],
    ['unit PR1\nREQS\nexpect error', /:3:8: 'error' must follow an operator's action/],
    ['unit PR1\nREQS\nexpect no answer, ready', /:3:19: 'ready' does not go with/],
    ['unit PR1\nREQS\nexpect residue 0, working', /:3:19: 'working' does not go with/],
    [
      'unit PR1\nfault end-of-tape',
      /:2:7: expected a fault of a printer: parity, .* or inoperative; found 'end-of-tape'/,
    ],
    ['unit PR1\nfault busy rate 2', /:2:17: expected a rate from 0 to 1/],
    ['unit PR1\nREQS\nboot\nrepeat', /:4:1: there is no connect to repeat/],
    ['unit PR1\nwait 5', /:2:7: expected us, ms or s; found the end of the line/],
    ['unit CP1\nexpect paper ""', /:2:8: only a printer or a typewriter has paper/],
    ['unit PR1\nexpect cards "A"', /:2:8: cannot expect 'cards'/],
    ['unit CP1\nexpect card "A"', /:2:8: cannot expect 'card'; .* cards or no cards$/],
    ['unit CP1\nexpect cards', /:2:13: expected a card in quotes/],
    ['unit CP1\nexpect cards "A" "B"', /:2:18: expected a comma or the end/],
    [`unit CP1\nexpect cards "${'A'.repeat(81)}"`, /:2:14: a card has 80 characters at most/],
    ['unit PT1\nexpect frames 400', /:2:15: expected a text, or frames from 000 to 377/],
    ['unit MT1\nexpect reel mark, ""', /:2:19: a record has one word at least/],
    [`unit MT1\nexpect reel ${'65536 * "SIXSIX",\n'.repeat(5000)}mark`, /:63:9: a script holds 4000000 words/],
    ['unit MT1\nmount ../x', /:2:7: expected a reel's serial/],
    ['unit MT1\nrewind "A"', /:2:8: .*this command moves no data/],
    ['unit MT1\nopcode 18', /:2:8: expected an opcode in octal/],
    ['unit DS1\nseek track 64', /:2:12: expected the track, a whole number from 0 to 63; found '64'/],
    ['unit DS1\nseek band 1', /:2:6: expected zone N, disc N, track N/],
    ['unit PR1\n\x1b[2J', /:2:1: '\\u\{1b\}\[2J' means nothing/],
    ['#'.repeat(1_000_001), /1000000 characters at most/],
  ])('%#', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  test('a restart that cannot be made is found before anything runs', () => {
    expect(() => read('unit PR1\nREQS\nrestart', { restart: 'it is far away' })).toThrow(
      'x.bench:3:1: cannot restart PR1: it is far away',
    );
  });
});

test.each([
  ['CRLF and a mark', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['UTF-16LE with a mark', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE without one', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['a closing Ctrl-Z', (text) => Buffer.from(`${text}\x1a`)],
])('%s makes no difference', (_name, save) => {
  for (const text of examples) expect(readScript(decodeText(save(text)), 'x.bench', site)).toEqual(read(text));
});

describe('any bytes give a script that the bus would carry, or a mistake with its place', () => {
  function check(bytes) {
    let script: ReturnType<typeof readScript>;
    try {
      script = readScript(decodeText(bytes), 'x.bench', site);
    } catch (error) {
      expect(error).toBeInstanceOf(ScriptError);
      expect(error.message).toMatch(/^x\.bench:\d+:\d+: \P{Cc}{1,1000}$/u);
      return false;
    }
    const identity = { unit: 'PR1', epoch: 1, number: 1, issue: 0, at: 0, mount: 0, kind: 'action' };
    for (const { directive } of script.steps) {
      const topic = { connect: commandTopic, act: controlTopic }[directive.do];
      if (topic) decodeMessage(encodeMessage({ ...identity, ...directive }), topic('PR1').schema);
    }
    return true;
  }

  test('noise', () => {
    const head = fc.constantFrom('', 'unit MT1\n', 'unit TY1\nwrite "').map((it) => Buffer.from(it));
    fc.assert(
      fc.property(head, fc.uint8Array({ maxLength: 200 }), (a, b) => void check(Buffer.concat([a, b]))),
      cases(1000),
    );
  });

  test('the examples with words changed', () => {
    const odd = [
      '0',
      '64',
      '65',
      '65536',
      '9'.repeat(400),
      '*',
      ',',
      '""',
      "'",
      'then',
      'constructor',
      '__proto__',
      '\n',
      '',
    ];
    const bare = examples.map((text) => text.replace(/#.*\n/g, '').split(/(?<=\s)/));
    const word = fc.oneof(fc.constantFrom(...odd), fc.constantFrom(...new Set(bare.flat())));
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.constantFrom(...bare), fc.array(fc.tuple(fc.nat(), word), { maxLength: 2 }), (words, changes) => {
        const changed = [...words];
        for (const [at, other] of changes) changed[at % words.length] = `${other} `;
        outcomes.add(check(Buffer.from(changed.join(''))));
      }),
      cases(1500),
    );
    expect(outcomes).toEqual(new Set([true, false]));
  });
});
