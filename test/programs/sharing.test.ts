// What one program cannot do to the others.

import { COMMAND_WORDS } from '@gecos/devices';
import { OPERATIONS } from '@gecos/ge600';
import { chance } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { gmapJob } from '../support/gmap.ts';
import { machine, outcomes } from '../support/machine.ts';
import { sampleCards, sampleJob } from '../support/sample-job.ts';

const CARDS = sampleCards(400);

test.each([
  ['an endless loop', [' TRA *']],
  ['one that inhibits interrupts', [' INHIB ON', ' TRA *']],
  ['an endless loop of MMEs', [' MME GERELC', ' TRA *-1']],
])('%s costs another job next to no time', (_name, source) => {
  const secondsOfCopy = (neighbour) => {
    const rig = machine();
    const deck = rig.submit(gmapJob('1', neighbour, '$ LIMITS 3') + sampleJob(CARDS, { snumb: '2' }));
    rig.until(() => rig.unit('PR2').connects > 0 && deck.jobs()[1].state === 'printing');
    const times = rig.trace.filter((it) => it.program === '2').map((it) => it.at / 1e6);
    return { seconds: times.at(-1) - times[0], neighbour: deck.jobs()[0].state };
  };
  const [alone, beside] = [[' MME GEFINI'], source].map(secondsOfCopy);
  expect(beside.neighbour).toBe('running');
  expect(beside.seconds).toBeLessThan(1.02 * alone.seconds);
});

test('programs that compute share the processor evenly, and the operator can end one', () => {
  const rig = machine();
  const deck = rig.submit(['1', '2', '3'].map((snumb) => gmapJob(snumb, [' TRA *'], '$ LIMITS 1')).join(''));
  const running = () => rig.executive.dispatcher.all().filter((it) => it.micros > 1e6 && !it.program.essential);
  rig.until(() => running().length === 3);
  const before = running().map((it) => it.micros);
  rig.clock.advance(9000);
  for (const [at, { micros }] of running().entries()) expect((micros - before[at]) / 1e6).toBeCloseTo(3, 0);
  rig.type('ABORT 2');
  expect(outcomes(deck.wait())).toEqual(['I8', 'X2', 'I8']);
});

const FILES = [
  '$ TAPE T1',
  '$ DISC D1,X1R,1R',
  '$ DISC D2',
  '$ DRUM D3,X2R,1R',
  '$ PRINT PR',
  '$ PUNCH CP',
  '$ READ CR',
  '$ PPTP PT',
];
const CODES = [...FILES.map((card) => card.split(' ')[2].slice(0, 2)), 'T*', 'P*', 'ZZ'];
const MMES = [1, 1, 1, 1, 2, 3, 4, 5, 6, 9, 12, 13, 14, 15, 16, 17, 22, 24];
const WORDS = 96;

/** Words with no sense in them, but with enough of the right shape to get past the first check now and then. */
function nonsense(seed) {
  let draws = 0;
  const below = (limit) => Math.floor(chance(seed, draws++) * limit);
  const oneOf = (items) => items[below(items.length)];
  // Half of the programs seldom do what must abort them, so that they get far with their I/O.
  const isRash = () => seed % 2 === 0 || below(25) === 0;
  const anyWord = () => ` OCT ${(below(2 ** 18) * 2 ** 18 + below(2 ** 18)).toString(8)}`;
  const place = () => (below(25) || !isRash() ? 64 + below(2 * WORDS) : below(2 ** 18));
  const list = () => `LIST+${below(16)}`;
  const command = () => oneOf(Object.values(COMMAND_WORDS)) + (below(8) ? 0 : oneOf([0o060000, 0o060003, 2]));
  const request = (code, ...commands) => [
    ' MME GEINOS',
    ...commands.flatMap((it) => [
      ` OCT ${it.toString(8)}`,
      ` ZERO CODES+${CODES.indexOf(code)},${it === COMMAND_WORDS.SDIA ? 'SEEK' : list()}`,
    ]),
    ` ZERO ${below(3) ? 600 + below(40) : 0},${below(4) ? 0 : isRash() ? place() : 'CALL'}`,
  ];
  const { SDIA, RDIC, WDIC, RTB, WTB, BSR, REW, WEF, REWS, WPRE, WCD, RCD, WTYP, WPPT } = COMMAND_WORDS;
  const rash = [
    () => [anyWord()],
    ...Array(3).fill(() => [` VFD 18/${place()},9/${oneOf(OPERATIONS).opcode},3/0,6/${below(3) ? 0 : below(64)}`]),
    () => [` LDQ CODES+${below(CODES.length)}`, ` MME ${oneOf(MMES)}`, ` ZERO ${below(4)},${below(3)}`],
    () => [' MME GERELS', ` ZERO 1,${below(2)}`, ` BCI 1,000${oneOf([...'RSDCP0'])}${oneOf(CODES)}`],
    () => [' MME GEROUT', ` VFD 18/${place()},6/${below(20)},12/${below(4096)}`, ` ZERO ${place()},0`],
    () => request(oneOf(CODES), command()),
  ];
  const plausible = [
    () => [` LDQ CODES+${below(CODES.length)}`, ' MME GEMORE', ` ZERO ${below(5)},${below(4)}`, ' NOP'],
    () => [` LDQ CODES+${below(CODES.length)}`, ` ORQ ${below(2) << 17},DU`, ' MME GESPEC'],
    () => [` MME ${oneOf(['GEROAD', 'GERELC'])}`],
    () => [` LDA LIST+${below(16)}`, ` STA LIST+${below(16)}`, ` LCA ${below(6)},DL`, ` STA ${600 + below(40)}`],
    ...Array(3).fill(() => request(oneOf(['D1', 'D2', 'D3']), SDIA, oneOf([RDIC, WDIC]))),
    ...Array(3).fill(() => request('T1', oneOf([RTB, WTB, WTB, WTB, BSR, REW, WEF, WEF, REWS]))),
    ...Array(3).fill(() =>
      request(
        ...oneOf([
          ['PR', WPRE],
          ['CP', WCD],
          ['CR', RCD],
          ['T*', WTYP],
          ['PT', WPPT],
        ]),
      ),
    ),
  ];
  const piece = () => oneOf(isRash() && below(3) === 0 ? rash : plausible)();
  const code = seed % 4 === 0 ? Array.from({ length: WORDS }, anyWord) : Array.from({ length: 24 }, piece).flat();
  const dcw = () =>
    ` VFD 18/${below(12) || !isRash() ? 700 + below(300) : place()},4/0,2/${below(3) ? 0 : isRash() ? below(4) : oneOf([0, 1, 3])},12/${below(30) || !isRash() ? 1 + below(20) : below(4096)}`;
  return [
    ...[...code, ' MME GEFINI', 'CALL MME GEENDC', 'SEEK IOTD *+1,1', ` DEC ${below(70)}`],
    ...[
      'LIST NULL',
      ...Array.from({ length: 16 }, dcw),
      ' IOTD 700,1',
      'CODES NULL',
      ...CODES.map((it) => ` BCI 1,0000${it}`),
    ],
  ];
}

const [FIRST, ROUNDS] = [Number(process.env.GECOS_SEED ?? 0), Number(process.env.GECOS_ROUNDS ?? 6)];
const PER_ROUND = 25;

test.each(Array.from({ length: ROUNDS }, (_, round) => FIRST + round * PER_ROUND))(
  'programs of random words from seed %i end, hold nothing, and store only in their own memory',
  (first) => {
    const rig = machine({ isCutOff: true, files: { deck: CARDS.join('\n') }, mounts: ['CR2=deck'] });
    const { core } = rig.executive.ios;
    const { memory } = rig.executive;
    // Fences in core, with room for one program between each two.
    const regions = Array.from({ length: 13 }, (_, n) => memory.allocate(n % 2 ? 26 * 1024 : 0));
    const fences = regions.filter((_, n) => n % 2 === 0);
    for (const region of regions) if (!fences.includes(region)) memory.release(region);
    const pattern = ({ start, end }) => Array.from({ length: end - start }, (_, n) => 0o525252000000 + n);
    for (const fence of fences) core.setAll(fence.start, pattern(fence));

    const jobs = Array.from({ length: PER_ROUND }, (_, n) =>
      gmapJob(`${n + 1}`, nonsense(first + n), '$ LIMITS 1,2K,,200', FILES),
    );
    // A deck each, or the first to abort before its read would keep the others from the reader.
    const decks = [...jobs, sampleJob(CARDS.slice(0, 30), { snumb: 'LAST' })].map((deck) => rig.submit(deck));
    const reports = decks.flatMap((deck) => deck.wait());
    expect(rig.processor.failure).toBeUndefined();
    expect(reports.filter((it) => it.outcome === 'rejected' || it.abort === 'AS')).toEqual([]);
    expect(reports.at(-1)).toMatchObject({ snumb: 'LAST', outcome: 'normal' });
    expect(new Set(outcomes(reports)).size).toBeGreaterThan(4);
    for (const fence of fences) {
      expect(core.view(fence.start, fence.end - fence.start).toArray()).toEqual(pattern(fence));
      memory.release(fence);
    }
    rig.expectIdle();
    expect(rig.stop()).toBeUndefined();
  },
);
