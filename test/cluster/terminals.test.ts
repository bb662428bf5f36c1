// Terminals on the real telnet port of an installation that stays up.

import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { call, callEcho, connectCaller, ECHO_JOB, echoLines, lineClient, THREE_DATANETS } from '../support/callers.ts';
import { sandbox } from '../support/command.ts';
import { until } from '../support/until.ts';

const TRANSCRIPT = readFileSync(new URL('../../docs/remote.md', import.meta.url), 'utf8').match(
  /```text\n(STATION ID - .*?)```/s,
)[1];

/** The docs' transcript as turns: what the system types, and what the user then does. */
function turnsOf(transcript) {
  const turns = [{ shown: '', typed: undefined }];
  for (const line of transcript.trimEnd().split('\n')) {
    const isInDeck = turns.length > 1 && /^(?!\$ ENDJOB)/.test(turns.at(-2).typed) && turns.at(-2).isCard;
    const [, prompt, typed] =
      /^(STATION ID - |PROGRAM NAME - |\*(?=[A-Z$]))(.*)$/.exec(line) ?? (isInDeck ? ['', '', line] : []);
    if (typed === undefined) turns.at(-1).shown += `${line}\n`;
    else {
      Object.assign(turns.at(-1), { shown: turns.at(-1).shown + prompt, typed, isCard: isInDeck || typed[0] === '$' });
      turns.push({ shown: '', typed: undefined });
    }
  }
  return turns;
}

const hasTelnet = spawnSync('telnet', ['--version']).error === undefined;

describe.each([
  ['a cluster', []],
  ['embedded', ['--embedded']],
])('%s', (_name, mode) => {
  test.skipIf(!hasTelnet && !process.env.CI)('the telnet client goes through the session in the docs', async () => {
    const place = sandbox();
    const up = await place.up(mode);
    const { telnet: port } = place.json('cluster.json');
    await until(() => up.captured.stderr.includes(`telnet 127.0.0.1 ${port}\n`));
    const client = spawn('telnet', ['127.0.0.1', `${port}`]);
    onTestFinished(() => client.kill());
    const user = lineClient(client.stdout, client.stdin);
    await user.expect(/Escape character.*\n/);
    for (const { shown, typed } of turnsOf(TRANSCRIPT)) {
      // The docs leave the banner out.
      const pattern = shown
        .replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
        .replace(/\\\.\\\.\\\.\n/g, '[^]*')
        .replaceAll('\n', '\r?\n');
      await user.expect(new RegExp(`^${pattern}`));
      if (typed !== undefined) client.stdin.write(`${typed}\n`);
    }
    await user.closed;

    await up.stop();
    const { stdout } = await place.gecos('accounting', `${place.out}/reels/ACCT1.tap`);
    expect(stdout).toMatch(/time-sharing +station AB, 11 lines in, \d+ lines out, 1 deck\n/);
  });

  test('93 callers each get their own 50 lines, and the 94th finds the lines busy', async () => {
    const place = sandbox({ 'site.json': THREE_DATANETS, 'echo.job': ECHO_JOB });
    await place.up([...mode, '--site', 'site.json']);
    const { telnet: port } = place.json('cluster.json');
    const submit = place.submit(['echo.job']);
    const callers = await callEcho(port, 93);
    expect(await (await connectCaller(port)).closed).toMatch(/ALL LINES ARE BUSY/);

    const echoes = (await Promise.all(callers.map((caller) => echoLines(caller, 50)))).flat();
    expect(echoes).toHaveLength(93 * 50);
    expect(echoes.filter(({ sent, received }) => sent !== received)).toEqual([]);
    for (const { socket } of callers) socket.end();
    expect((await Promise.all(callers.map((caller) => caller.closed))).join('')).toBe('');
    expect((await submit.ended).code).toBe(0);
  });

  test('a port that is in use is named', async () => {
    const [first, second] = [sandbox(), sandbox()];
    await first.up(['--embedded']);
    const { telnet: port } = first.json('cluster.json');
    await expect(second.up([...mode, '--telnet', `${port}`])).rejects.toThrow(
      `cannot listen for terminals on 127.0.0.1:${port}: the port is in use`,
    );
  });
});

test('when the datanet-30 process is killed, a program sees its caller leave, and the same port answers again', async () => {
  const place = sandbox({ 'echo.job': ECHO_JOB });
  await place.up();
  const before = place.json('cluster.json');
  const submit = place.submit(['echo.job']);
  const [caller] = await callEcho(before.telnet, 1);
  process.kill(before.pids['datanet-30'], 'SIGKILL');
  await caller.closed;
  // ECHO ends when its last caller has left.
  expect((await submit.ended).code).toBe(0);

  await until(() => place.json('cluster.json').pids['datanet-30'] !== before.pids['datanet-30']);
  const again = await call(before.telnet, caller.station, 'TSS');
  expect(await again.expect(/\*/)).toContain('TIME-SHARING, STATION 10');
  again.socket.destroy();
});

test('a caller in TSS types through kills of the processor, and loses neither the line nor a character', async () => {
  const place = sandbox();
  const up = await place.up();
  const processor = () => place.json('cluster.json').pids.processor;
  const caller = await call(place.json('cluster.json').telnet, 'AB', 'TSS');
  await caller.expect(/\*/);
  const cards = Array.from({ length: 12 }, (_, n) => `CARD ${n + 1} IS TYPED A CHARACTER AT A TIME`);
  const deck = ['$ SNUMB KILL', '$ IDENT A,B', '$ CONVER', '$ SYSOUT OT', '$ DATA IN', ...cards, '$ ENDJOB'];
  // The kills come in mid-line, just after a line's end, and once the whole deck is in.
  const text = `${deck.join('\r\n')}\r\n`;
  const killsAt = [text.indexOf('CARD 2') + 3, text.indexOf('CARD 7'), text.length];
  for (const [index, at] of killsAt.entries()) {
    const type = (from, to) => [...text.slice(from, to)].map((character) => caller.socket.write(character));
    type(index === 0 ? 0 : killsAt[index - 1] + 100, at);
    const killed = processor();
    process.kill(killed, 'SIGKILL');
    type(at, at + 100);
    await until(() => processor() !== killed);
  }
  await caller.expect(/\*/);
  caller.say('LIST');
  expect((await caller.expect(/\*/)).split('\r\n').slice(0, -1)).toEqual(deck);
  caller.say('RUN');
  await caller.expect(/18 CARDS SENT.*\*/s);
  caller.say('OUTPUT');
  expect((await caller.expect(/CARD 12 .*\r\n\*/s)).match(/CARD \d+ .*/g)).toEqual(cards);
  caller.say('BYE');
  expect(await caller.closed).toContain('GOODBYE');

  await up.stop();
  const { stdout } = await place.gecos('accounting', `${place.out}/reels/ACCT1.tap`);
  expect(stdout.match(/station AB, \d+ lines in/g)).toEqual([`station AB, ${deck.length + 4} lines in`]);
});
