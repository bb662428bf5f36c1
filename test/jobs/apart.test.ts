// No job sees another's data.

import { describe, expect, test } from 'vitest';
import { job, machine, outcomes, siteWith } from '../support/machine.ts';
import * as G from '../support/slave.ts';

const { RDIC, WDIC, REW, FSR, numbers, slaveTools } = G;
const SECRET = 0o525252525252;
const zeros = (count) => Array(count).fill(0);

describe.each([
  ['DS1', 'DISC', 40, 240],
  ['DR1', 'DRUM', 64, 192],
])('on %s', (unit, card, blockWords, links) => {
  const site = siteWith({ disc: { unit: { modules: 1 } } });
  const blocksPerLink = 3840 / blockWords;

  /** One job fills all the unit's links. The next, in the same boot or another, gets some of them. */
  function afterOwner(size, program, { isNewBoot = false, faults = [] } = {}) {
    let result = [];
    const library = {
      *FILL(slave) {
        const io = slaveTools(slave);
        const link = io.dcw(Array(3840).fill(SECRET));
        for (let n = 0; n < links; n++) yield* io.perform('FF', io.seek(n * blocksPerLink, WDIC, link));
      },
      *PEEK(slave) {
        result = yield* program(slaveTools(slave));
      },
    };
    let rig = machine({ site, library });
    expect(outcomes(rig.run(job('1', '$ PROGRAM FILL', `$ ${card} FF,${unit},${links}R`)))).toEqual(['normal']);
    if (isNewBoot) {
      rig.stop();
      for (const service of rig.services) rig.kill(service);
      rig = machine({ site, library, faults, dir: rig.dir });
    }
    expect(outcomes(rig.run(job('2', '$ PROGRAM PEEK', `$ ${card} FF,${unit},${size}`)))).toEqual(['normal']);
    return result;
  }

  test.each([false, true])('a random file reads as zeros but for what it has written (new boot: %s)', (isNewBoot) => {
    const program = function* (io) {
      yield* io.perform('FF', io.seek(blocksPerLink - 1, WDIC, io.dcw([1, 2, 3])));
      const room = io.dcw(Array(4000).fill(7));
      yield* io.perform('FF', io.seek(0, RDIC, room));
      return io.dataOf(room);
    };
    const expected = [...zeros(3840 - blockWords), 1, 2, 3, ...zeros(160 + blockWords - 3)];
    expect(afterOwner('2R', program, { isNewBoot })).toEqual(expected);
  });

  test('records that a linked file has spaced over read as zeros', () => {
    const result = afterOwner('1L', function* (io) {
      yield* io.do('FF', FSR(2));
      yield* io.perform('FF', io.seek(0, WDIC, io.dcw(numbers(320))));
      yield* io.do('FF', REW);
      const room = io.dcw(960);
      yield* io.perform('FF', io.seek(0, G.multi(RDIC, 3), room));
      return io.dataOf(room);
    });
    expect(result).toEqual([...zeros(640), ...numbers(320)]);
  });

  // The job's control cards go to the discs, so only on the drum is the first connect sure to be the program's.
  if (card === 'DRUM')
    test('a write that fails does not make the space its own', () => {
      const faults = [{ target: unit, kind: 'parity' }];
      const program = function* (io) {
        const status = yield* io.perform('FF', io.seek(0, WDIC, io.dcw(numbers(320))), { preset: G.minus(1) });
        yield* io.do('FF', REW);
        const room = io.dcw(320);
        yield* io.perform('FF', io.seek(0, RDIC, room));
        return [G.statusOf(status), io.dataOf(room)];
      };
      expect(afterOwner('1L', program, { isNewBoot: true, faults })).toEqual(['3/20', zeros(320)]);
    });

  test('DCWs that skip words, or name the same core twice, keep what the file has written', () => {
    const result = afterOwner('1R', function* (io) {
      yield* io.perform('FF', io.seek(2, WDIC, io.dcw(numbers(blockWords))));
      const at = io.words(...Array(2 * blockWords).fill(7));
      const dcws = [G.IOTP(at, blockWords), G.IONTP(blockWords), G.IOTD(at + 5, blockWords)];
      yield* io.perform('FF', io.seek(0, RDIC, ...dcws));
      return io.read(at, 2 * blockWords);
    });
    expect(result).toEqual([...zeros(5), ...numbers(blockWords), ...Array(blockWords - 5).fill(7)]);
  });
});

test("the unused end of a block of $ DATA holds nothing of an earlier job's cards", () => {
  let block = [];
  const library = {
    *PEEK(slave) {
      const io = slaveTools(slave);
      const room = io.dcw(320);
      yield* io.perform('IN', io.seek(0, RDIC, room));
      block = io.dataOf(room);
    },
  };
  const earlier = job('1', '$ CONVER', '$ SYSOUT OT', '$ DATA IN', Array(400).fill('PRIVATE'));
  machine({ library }).run(earlier, job('2', '$ PROGRAM PEEK', '$ DATA IN', 'MINE'));
  // The block's control word, the card with its own, and the end-of-file record.
  expect(block.slice(1 + 15 + 1)).toEqual(zeros(303));
});

describe.each([
  ['$ READ IN', 'CR2', 'deck'],
  ['$ PPTR IN', 'PT1', 'tape'],
])('%s', (card, unit, medium) => {
  const room = (options = {}) =>
    machine({ files: { one: 'ONE\n', two: 'TWO\n' }, mounts: [`${unit}=one`, `${unit}=two`], ...options });
  const list = (snumb) => job(snumb, '$ CONVER', card, '$ PRINT OT');
  const badProgram = ['$ GMAP NLSTOU', '       LDA     TYPO', '       END', '$ EXECUTE'];

  test.each([
    ['an assembly fails', 'AS', job('1', badProgram, card)],
    ['a mistake comes before the card', 'rejected', job('1', '$ CONVRT', card)],
    ['a mistake comes after the card', 'rejected', job('1', '$ CONVER', card, '$ PRINT')],
    ["the card names GEIN's reader", 'rejected', job('1', '$ CONVER', `${card},CR1`)],
    ['the card has letters transposed', 'rejected', job('1', '$ CONVER', card.replace(/(.)(.) IN/, '$2$1 IN'))],
    ['the card lacks a letter', 'rejected', job('1', '$ CONVER', card.replace(/. IN/, ' IN'))],
    ['the card lacks its blank', 'rejected', job('1', '$ CONVER', card.replace(' ', ''))],
    ['the card is indented', 'rejected', job('1', '$ CONVER', ` ${card}`)],
    ['the site cannot give it all that it asks for', 'rejected', job('1', '$ CONVER', card, '$ DRUM OT,X1R,999L')],
    ['the program aborts first', 'F3', job('1', '$ GMAP NLSTOU', '       DRL     0', '$ EXECUTE', card)],
  ])('when %s, later jobs abort, and the medium stays for the next deck', (_why, outcome, first) => {
    const rig = room();
    const reports = rig.run(first, list('2'), job('3', '$ CONVER', '$ DATA IN', 'X', '$ PUNCH OT'), list('4'));
    expect(outcomes(reports)).toEqual([outcome, 'AL', 'normal', 'AL']);
    expect(reports[3].message).toMatch(new RegExp(`job 1 was \\w+ before it read its ${medium} .* in ${unit}`));
    expect(rig.lines('PR2')).toEqual([]);
    expect(outcomes(rig.run(list('1'), list('2')))).toEqual(['normal', 'normal']);
    expect(rig.lines('PR2')).toEqual(['ONE', 'TWO']);
  });

  test('a job that ends normally without reading its medium does not leave it to the next', () => {
    const rig = room();
    const reports = rig.run(
      job('1', '$ GMAP NLSTOU', '       MME     GEFINI', '       END', '$ EXECUTE', card),
      list('2'),
    );
    expect(outcomes(reports)).toEqual(['normal', 'AL']);
    expect(reports[1].message).toContain(`job 1 did not read its ${medium}`);
    expect(rig.lines('PR2')).toEqual([]);
  });

  test('a job that has read its medium before it aborts holds up nobody', () => {
    const rig = room();
    expect(outcomes(rig.run(job('1', '$ CONVER', card, '$ PRINT OT', badProgram), list('2')))).toEqual([
      'AS',
      'normal',
    ]);
    expect(rig.lines('PR2')).toEqual(['ONE', 'TWO']);
  });

  test('a job that aborts between two of its media leaves the second', () => {
    const first = job('1', '$ CONVER', card, '$ PRINT OT', badProgram, card);
    expect(outcomes(room().run(first, list('2')))).toEqual(['AS', 'AL']);
  });

  test('a job whose reader fails at once has not read its medium', () => {
    const rig = room({ faults: [{ target: unit, kind: 'busy', times: 41 }] });
    expect(outcomes(rig.run(list('1'), list('2')))).toEqual(['EP', 'AL']);
  });

  test('an earlier job is not held up by a later one that fails sooner', () => {
    const slow = job(
      '1',
      '$ CONVER',
      '$ DATA IN',
      numbers(200).map(String),
      '$ PUNCH OT',
      '$ CONVER',
      card,
      '$ PRINT OT',
    );
    expect(outcomes(room().run(slow, job('2', '$ CONVRT', card)))).toEqual(['normal', 'rejected']);
  });
});

test("the cards behind the `~` at which a failed job stopped are not taken for the next job's deck", () => {
  const rig = machine({ files: { one: 'ONE\n~\nONE B\n', two: 'TWO\n' }, mounts: ['CR2=one', 'CR2=two'] });
  const failing = job('1', '$ CONVER', '$ READ IN', '$ TAPE OT,X1D,,ACCT9');
  expect(outcomes(rig.run(failing, job('2', '$ CONVER', '$ READ IN', '$ PRINT OT')))).toEqual([
    expect.not.stringMatching('normal'),
    'AL',
  ]);
});

test('`$ PPTP IN` is taken for a misspelt `$ PPTR`', () => {
  const rig = machine({ files: { one: 'ONE\n', two: 'TWO\n' }, mounts: ['PT1=one', 'PT1=two'] });
  const list = (snumb, card) => job(snumb, '$ CONVER', card, '$ PRINT OT');
  expect(outcomes(rig.run(list('1', '$ PPTP IN'), list('2', '$ PPTR IN')))).toEqual(['rejected', 'AL']);
});

test('a misspelt card that is like no reader card holds up nobody', () => {
  const rig = machine({ files: { two: 'TWO\n' }, mounts: ['CR2=two'] });
  const reports = rig.run(job('1', '$ CONVER', '$ SYSOT OT'), job('2', '$ CONVER', '$ READ IN', '$ PRINT OT'));
  expect(outcomes(reports)).toEqual(['rejected', 'normal']);
});
