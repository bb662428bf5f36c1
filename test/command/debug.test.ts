import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { siteWith } from '../support/machine.ts';
import { until } from '../support/until.ts';

const fileAt = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');

/** Its read is one word longer than BUFFER, and its subroutine counts in X1, which holds the way back. */
const TWO_BUGS = fileAt('../fixtures/two-bugs.job');
const TAPE_COPY = fileAt('../../examples/gmap/tape-copy.job');

const job = (source: string, snumb = 'T', executes = '$      EXECUTE\n'): string =>
  `$      SNUMB   ${snumb}\n$      IDENT   TEST\n$      GMAP\n${source.replace(/^\n/, '')}\n       END\n${executes}$      ENDJOB\n`;

/** Aborts with the two characters in WANT, unless it is zero. */
const CHECK = `
       LDQ     WANT
       TZE     DONE
       MME     GEBORT
DONE   MME     GEFINI
WANT   BCI     1,0000NO`;

const SPIN = `
SPIN   AOS     COUNT
       SZN     FLAG
       TZE     SPIN
       MME     GEFINI
COUNT  DEC     0
FLAG   DEC     0`;

function startDebug(deck: string, input: string | null, args: string[] = [], files = {}) {
  const place = sandbox({ 'a.job': deck, ...files });
  return { place, ...startGecos(['debug', '--out', place.out, ...args, 'a.job'], { cwd: place.dir, input }) };
}

/** With --quiet, standard output has only the debugger's answers. */
async function debug(deck: string, commands: string, args: string[] = [], files = {}) {
  const { place, ended } = startDebug(deck, `${commands.replaceAll('; ', '\n')}\n`, ['--quiet', ...args], files);
  const result = await ended;
  const stops = [...result.stdout.matchAll(/^at \d{6} (\S+):/gm)].map(([, name]) => name);
  return { ...result, place, stops };
}

const OVERWRITTEN =
  /LIMIT changed from 000000000144 to 000000000004\s+stored by a read of file T1 from MT1, requested at 000110 READ/;
const CLOBBERED = /SUM +TSX1 +ADD +X1=000116\s[\s\S]*ADD\+1 +LDX1 +0,DU +X1=000000\s[\s\S]*TRA +0,1/;

test.each([[[]], [['--cluster']]])('watch finds the read, and history the clobbered register %j', async (mode) => {
  const { code, stdout } = await debug(TWO_BUGS, 'watch LIMIT; continue; continue; history', mode);
  expect(stdout).toMatch(OVERWRITTEN);
  expect(stdout).toContain('\nabort F7');
  expect(stdout).toMatch(CLOBBERED);
  expect(code).toBe(1);
});

describe.skipIf(spawnSync('script', ['--version']).status !== 0)('on a terminal', () => {
  function openTerminal(deck: string) {
    const command = `exec '${process.execPath}' '${inject('gecos')}' debug a.job`;
    const env = { PATH: process.env.PATH, TERM: 'xterm' };
    const child = spawn('script', ['-qec', command, '/dev/null'], { cwd: sandbox({ 'a.job': deck }).dir, env });
    onTestFinished(() => void child.kill());
    let screen = '';
    child.stdout.setEncoding('utf8').on('data', (text) => {
      screen += text;
    });
    /** Types the keys, and returns what is shown until `wanted` is. */
    async function type(keys: string, wanted = /debug> /): Promise<string> {
      const from = screen.length;
      child.stdin.write(keys);
      await until(() => wanted.test(screen.slice(from)));
      return screen.slice(from);
    }
    return { type, ended: once(child, 'close') };
  }

  test('both bugs are found', async () => {
    const { type, ended } = openTerminal(TWO_BUGS);
    await type('');
    await type('watch LIMIT\r');
    expect(await type('continue\r')).toMatch(OVERWRITTEN);
    await type('continue\r');
    expect(await type('history\r')).toMatch(CLOBBERED);
    await type('\x04', /NO ERRORS/);
    expect(await ended).toEqual([1, null]);
  });

  test('Ctrl-C stops a running program, which can then go on', async () => {
    const { type, ended } = openTerminal(job(SPIN, 'T', '$      EXECUTE\n$      LIMITS  999\n'));
    await type('');
    await type('continue\r', /jobs ended/);
    expect(await type('\x03')).toMatch(/interrupted\s+at 00010[012] SPIN/);
    await type('deposit FLAG 1\r');
    await type('continue\r', /NO ERRORS/);
    expect(await ended).toEqual([0, null]);
  });
});

test.each([
  ['one processor', 1, 'faults: []'],
  ['two processors and faults', 2, 'faults: [{ target: magnetic-tape, kind: parity, rate: 0.2 }]'],
])('a run with stops has the trace, the paper and the summary of one without: %s', async (_name, processors, plan) => {
  const timed = job(`
LOOP   STT     TIMER
       LDA     TIMER
       ASA     SUM
       AOS     COUNT
       LDA     COUNT
       CMPA    9000,DL
       TNZ     LOOP
       MME     GESNAP
       VFD     18/TIMER,2/1,1/0,15/3
       MME     GEFINI
TIMER  DEC     0
SUM    DEC     0
COUNT  DEC     0`);
  const deck = timed + TAPE_COPY + TWO_BUGS;
  const files = { 'site.yaml': JSON.stringify(siteWith({ site: { processors } })), 'plan.yaml': plan };
  const args = ['--site', 'site.yaml', '--faults', 'plan.yaml', '--trace', 'trace.json'];
  const commands = 'break mme; step 7; next 3; history; io; continue; step; '.repeat(60);
  const stopped = await debug(deck, commands, args, files);
  const plain = sandbox({ 'a.job': deck, ...files });
  await plain.run([...args, 'a.job']);
  expect(stopped.stdout.match(/^at /gm)?.length).toBeGreaterThan(20);
  for (const name of ['../trace.json', 'PR1.txt', 'TY1.log', 'summary.json'])
    expect(stopped.place.read(name), name).toBe(readFileSync(join(plain.out, name), 'utf8'));
});

test('next goes over a subroutine that skips its argument, and step goes into it', async () => {
  const source = `
FIRST  TSX1    SUB
       DEC     7
SECOND TSX1    SUB
       DEC     8
       MME     GEFINI
SUB    LDA     0,1
       TRA     1,1`;
  const { stops, stdout } = await debug(job(source), 'next; examine A decimal; step; step 2');
  expect(stops).toEqual(['FIRST', 'SECOND', 'SUB', 'SECOND+2']);
  expect(stdout).toContain('A  000000000007  7\n');
});

test('next does not take a nested call of a subroutine just past it for the return', async () => {
  const source = `
FIRST  TSX1    OUTER
LAST   MME     GEFINI
INNER  TRA     0,2
OUTER  TSX2    INNER
       TRA     0,1`;
  expect((await debug(job(source), 'next')).stops).toEqual(['FIRST', 'LAST']);
});

test('a request keeps its file code when the program changes the word that held it', async () => {
  const deck = TWO_BUGS.replace('       MME     GEROAD', '       STZ     TAPE\n$&');
  const { stdout } = await debug(deck, 'watch LIMIT; continue; io');
  expect(stdout).toMatch(OVERWRITTEN);
  expect(stdout).toContain('request at START, file T1 on MT1: ended');
});

test('step goes into a courtesy call, and next does not', async () => {
  const toRoadblock = 'break GEROAD; continue; delete';
  expect((await debug(TWO_BUGS, `${toRoadblock}; step`)).stdout).toMatch(/CALL: AOS CALLS .*in a courtesy call\n$/);
  expect((await debug(TWO_BUGS, `${toRoadblock}; next`)).stops).toEqual(['START', 'READ+4', 'SUM']);
});

test('breakpoints and watches see what is repeated or executed', async () => {
  const source = `
       EAX1    TABLE
REPEAT RPT     3,1
CLEAR  STZ     0,1
EXEC   XEC     REMOTE
LAST   XEC     FINISH
REMOTE AOS     TABLE
FINISH MME     GEFINI
TABLE  DEC     1,2,3`;
  const { stdout, stops } = await debug(
    job(source),
    'break CLEAR; break REMOTE; break mme GEFINI; continue; watch TABLE+2; continue; continue',
  );
  expect(stops.slice(-3)).toEqual(['REPEAT', 'EXEC', 'LAST']);
  expect(stdout).toMatch(/TABLE\+2 changed from 000000000003 to 000000000000\nstored by 000101 REPEAT/);
  expect((await debug(job(source), 'break REMOTE; continue')).stops).toEqual(['EXEC']);
});

test('history has the last instructions of a long run at full speed', async () => {
  const source = `
       LDQ     50000,DL
LOOP   SBQ     1,DL
       TNZ     LOOP
       DRL     0`;
  const { stdout } = await debug(job(source), 'continue; history 5');
  const values = [...stdout.matchAll(/SBQ +1,DL +Q=(\d+)/g)].map(([, octal]) => Number(octal));
  expect(values).toEqual([1, 0]);
});

test('io tells where each request stands', async () => {
  const { stdout } = await debug(TWO_BUGS, 'break line 12; continue; break io T1; continue; io; delete; continue; io');
  expect(stdout).toMatch(/START, file T1 on MT1: in transmission\n.*write binary\n.*IOTD, 4 words at 000134 \(DATA\)/);
  expect(stdout).toContain("START+4, file T1 on MT1: linked in its channel's queue");
  expect(stdout).toContain('READ, file T1 on MT1: about to be made');
  expect(stdout).toMatch(/rewind\n.*status word 1: .*\n.*no data moved/);
});

test('a mistyped command lists the choices, and the run goes on', async () => {
  const commands =
    'brake; examine WANT hex; break WENT; break mme GEFOO; deposit WANT; deposit X1 0o1000000; e 999999; \x1b[2J';
  const { stdout, code } = await debug(job(CHECK), `${commands}; deposit WANT 0`);
  expect(stdout.split('\n').slice(2, -1)).toEqual([
    expect.stringContaining('the choices are break, watch, delete, step, next, continue'),
    expect.stringContaining('the choices are octal, decimal, bcd, instruction'),
    'the program has no label WENT; it has DONE, WANT',
    expect.stringContaining('the choices are GEINOS, GEROAD'),
    expect.stringContaining('usage: deposit'),
    '0o1000000 does not fit in 18 bits',
    expect.stringContaining("outside the program's memory"),
    expect.stringContaining("no command '\\u{1b}[2J'"),
    expect.stringMatching(/^000104 WANT +000000000000$/),
  ]);
  expect(code).toBe(0);
});

test('a missing or a second operand is answered with the usage', async () => {
  const { stdout } = await debug(job(CHECK), 'break io; break line; examine WANT 1 2; examine WANT bcd decimal');
  expect(stdout.match(/(?<=^usage: )\w+/gm)).toEqual(['break', 'break', 'examine', 'examine']);
});

test('every $ EXECUTE of every job stops at its first instruction', async () => {
  const deck = job(CHECK, 'ONE', '$      EXECUTE\n$      EXECUTE\n') + job(CHECK, 'TWO');
  const { stdout, code } = await debug(deck, 'deposit WANT 0; continue; '.repeat(3));
  expect(stdout.match(/job \w+, activity \d/g)?.sort()).toEqual([
    'job ONE, activity 2',
    'job ONE, activity 3',
    'job TWO, activity 2',
  ]);
  expect(code).toBe(0);
});

test('quit aborts programs that would never end', async () => {
  const { place } = await debug(job(SPIN, 'ONE') + job(SPIN, 'TWO'), 'step 5; quit');
  expect(place.json('summary.json').jobs.map(({ abort }) => abort)).toEqual(['X2', 'X2']);
});

test.each([[[]], [['--cluster']]])('a deposit outlasts a kill of the processor %j', async (mode) => {
  const plan = 'faults: [{ target: processor, kind: kill, at: 100, required: true }]';
  const wait = `
LOOP   AOS     COUNT
       LDA     COUNT
       CMPA    =20000000
       TNZ     LOOP
       TRA     *+2
COUNT  DEC     0`;
  const commands = 'deposit WANT 0; continue';
  const { code, stderr } = await debug(job(wait + CHECK), commands, [...mode, '--faults', 'plan.yaml'], {
    'plan.yaml': plan,
  });
  expect([code, stderr]).toEqual([0, '']);
});

test('a signal ends a run that is stopped', async () => {
  const { child, captured, ended } = startDebug(job(SPIN), null);
  await until(() => captured.stdout.includes('first instruction'));
  child.kill('SIGTERM');
  expect((await ended).signal).toBe('SIGTERM');
});

test('a wrap-up routine keeps the breakpoints, and its end is no abort', async () => {
  const source = `
START  EAA     WRAP
       STA     23
BAD    MME     GEBORT
WRAP   NOP
LAST   MME     GEFINI`;
  const { stops, stdout } = await debug(job(source), 'watch X3; break LAST; c; c; c; c; c');
  expect(stops).toEqual(['START', 'BAD', 'WRAP', 'LAST']);
  expect(stdout).toContain('a register cannot be watched');
});
