// Writes a program as GMAP source. Each step has an area of its own, with its status words, its record and its DCWs, so
// any number of requests can be outstanding. When all have ended, the program prints a line from each reported area.

import { DATA_WORDS, isReported, type Program, type ProgramFile, type Step } from './program.ts';

/** How many requests the main level issues on one file before it turns to the next. */
const BURST_REQUESTS = 6;

const macros = (snumb: string): string => `\
* AREA NUMBER,FILE,WORDS OF FILL,BLOCK,VALUE
AREA   MACRO
       BCI     2,${snumb}-#1 #2
S#1    OCT     0,0
R#1    ZERO    #5,#5
       ZERO    #5,#5*2
       ZERO    #5,#5*3
       ZERO    #5,#5*4
D#1    IOTP    R#1,2
       IONTP   0,#3
       IOTD    R#1+2,2
K#1    IOTD    *+1,1
       DEC     #4
       ENDM    AREA
* TAPE AREA,FILE,COURTESY CALL,COMMAND,COUNT
TAPE   MACRO
       MME     GEINOS
       #4      #5
       ZERO    #2,D#1
       ZERO    S#1,#3
       ENDM    TAPE
* SEEK AREA,FILE,COURTESY CALL,COMMAND
SEEK   MACRO
       MME     GEINOS
       SDIA
       ZERO    #2,K#1
       #4
       ZERO    #2,D#1
       ZERO    S#1,#3
       ENDM    SEEK
* CHANGE AREA,ADDEND. IT WAITS FOR THE READ, UNLESS THAT HAS ENDED.
CHANGE MACRO
       SZN     S#1
       TNZ     *+3
       MME     GERELC
       TRA     *-3
       EAX2    R#1
       LDQ     #2,DL
       TSX1    TRIPLE
       ENDM    CHANGE`;

const PRINT_LINE = {
  PRINT: `\
       MME     GEINOS
       WPRE
       ZERO    OT,TEXT
       ZERO    0,0
       MME     GEROAD`,
  SYSOUT: `\
       MME     GESYOT
       ZERO    OT+4,0`,
};

/** The end of the main level, and the subroutines. An area is 13 words: its heading, then status at 2 and data at 4. */
const report = (output: Program['output']): string => `\
       MME     GEROAD
       EAX2    FIRST
NEXT   LDA     0,2
       STA     LINE
       LDA     1,2
       STA     LINE+1
       EAX3    LINE+2
       LDQ     2,2
       ANQ     =O170000000077  THE MAJOR STATUS AND THE RESIDUE
       TSX1    OCTAL
       EAX4    4,2
       DUP     3,4
       LDQ     0,4
       TSX1    OCTAL
       EAX4    1,4
${PRINT_LINE[output]}
       EAX2    13,2
       CMPX2   REST,DU
       TNZ     NEXT
       MME     GEFINI
OCTAL  DUP     2,6
       ALS     3
       LLS     3
       STA     0,3
       DUP     2,6
       ALS     3
       LLS     3
       STA     1,3
       EAX3    3,3
       TRA     0,1
* THE ADDEND STAYS IN Q, WHICH A COURTESY CALL SAVES AND RESTORES.
TRIPLE DUP     7,4
       LDA     0,2
       ALS     1
       ADLA    0,2
       STQ     0,2
       ADLA    0,2
       STA     0,2
       EAX2    1,2
       TRA     0,1
COUNT  AOS     CALLS
       MME     GEENDC
OT     BCI     1,0000${output === 'PRINT' ? 'OT' : 'P*'}
       BSS     5
       ZERO    0,BUFFER
BUFFER IOTD    *+3,19
       BSS     3
       VFD     18/17,12/3,6/0  A PRINT LINE
LINE   BCI     8,
       BCI     8,
       BCI     1,    !1
TEXT   IOTD    LINE,17`;

const card = (operation: string, fields: (string | number)[], label = ''): string =>
  `${label.padEnd(7)}${operation.padEnd(8)}${fields.join()}`.trimEnd();

/** One GEINOS. An update has two, and `before` holds the cards that change the record between them. */
interface Request {
  area: string;
  command: string;
  before: string[];
}

export function sourceOf(snumb: string, { files, output }: Program): string[] {
  const all = files.flatMap((file) => file.steps.map((step: Step) => ({ file, step })));
  const reported = all.filter(({ step }) => isReported(step));
  const rest = all.filter(({ step }) => !isReported(step));
  // An area's number is that of its line in the report, where line 1 is the count of courtesy calls.
  const ordered = [...reported, ...rest];
  const areaOf = (item: (typeof all)[number]): string => String(ordered.indexOf(item) + 2).padStart(4, '0');
  const areas = ordered.map(({ file, step }, at) =>
    card('AREA', [
      areaOf(ordered[at]),
      file.code,
      file.recordWords - DATA_WORDS,
      'block' in step ? step.block : 0,
      'value' in step ? step.value : 0,
    ]),
  );
  const code = files.map((file) =>
    codeOf(
      file,
      all.filter((it) => it.file === file).flatMap((it) => requestsOf(it.step, areaOf(it))),
    ),
  );
  return [
    ...macros(snumb).split('\n'),
    card('NULL', [], 'START'),
    ...interleave(code.map((it) => it.mainLevel)).flat(),
    ...report(output).split('\n'),
    ...code.flatMap((it) => it.courtesyCalls),
    ...files.map((file) => card('BCI', [1, `0000${file.code}`], file.code)),
    card('NULL', [], 'FIRST'),
    card('AREA', ['0001', 'CC', 1, 0, 0]),
    card('EQU', ['R0001'], 'CALLS'),
    ...areas.slice(0, reported.length),
    card('NULL', [], 'REST'),
    ...areas.slice(reported.length),
    card('END', ['START']),
  ];
}

function requestsOf(step: Step, area: string): Request[] {
  const request = (command: string, ...before: string[]): Request => ({ area, command, before });
  if (step.action === 'update') return [request('RDIC'), request('WDIC', card('CHANGE', [area, step.addend]))];
  if (step.action === 'read') return [request('block' in step ? 'RDIC' : 'RTB')];
  if (step.action === 'write') return [request('block' in step ? 'WDIC' : 'WTB')];
  return [request('count' in step ? `${step.action},${step.count}` : step.action)];
}

/** Returns the cards of each request that the main level issues on a file, and the file's own courtesy calls. */
function codeOf(
  { code, medium, pace }: ProgramFile,
  requests: Request[],
): { mainLevel: string[][]; courtesyCalls: string[] } {
  const labelOf = (at: number): string => `${code}.${at}`;
  const issues = requests.map(({ area, command, before }, at) => {
    const call = pace === 'chained' && at + 1 < requests.length ? labelOf(at + 1) : pace === 'queued' ? 0 : 'COUNT';
    return [...before, card(medium === 'TAPE' ? 'TAPE' : 'SEEK', [area, code, call, command])];
  });
  if (pace !== 'chained') return { mainLevel: issues, courtesyCalls: [] };
  const courtesyCalls = issues
    .slice(1)
    .flatMap((cards, at) => [card('NULL', [], labelOf(at + 1)), ...cards, card('TRA', ['COUNT'])]);
  return { mainLevel: issues.slice(0, 1), courtesyCalls };
}

/** Takes a few items from each list in turn, so that each unit gets a queue to choose from. */
function interleave<Item>(lists: Item[][]): Item[] {
  const length = Math.ceil(Math.max(...lists.map((list) => list.length)) / BURST_REQUESTS);
  const burstOf = (list: Item[], turn: number): Item[] =>
    list.slice(turn * BURST_REQUESTS, (turn + 1) * BURST_REQUESTS);
  return Array.from({ length }, (_, turn) => lists.flatMap((list) => burstOf(list, turn))).flat();
}
