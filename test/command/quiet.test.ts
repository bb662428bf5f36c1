import { expect, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';

/** One SIMH record of two bytes, which is no accounting block. */
const REEL = Buffer.from([2, 0, 0, 0, 1, 2, 2, 0, 0, 0]);

test.each([
  [['tape', 'whole.tap'], 0, /^$/],
  [['tape', 'cut.tap'], 2, /cut\.tap: damaged at byte/],
  [['accounting', 'whole.tap'], 0, /block 1 is not an accounting block/],
  [['site'], 0, /^$/],
  [['site', '--site', 'bad.yaml'], 2, /bad\.yaml:1/],
  [['seek', 'disc', 'link', '959'], 0, /^$/],
  [['seek', 'disc', 'link', '960'], 2, /from 0 to 959/],
  [['trace', 'cut.json'], 0, /^gecos: cut\.json:2: the line is damaged.*\n$/],
  [['trace', 'bad.yaml'], 2, /not a trace/],
])('%j with --quiet only checks its input', async (command, code, message) => {
  const cut = Buffer.concat([REEL, REEL.subarray(0, 5)]);
  const place = sandbox({ 'whole.tap': REEL, 'cut.tap': cut, 'bad.yaml': 'coreK: 1', 'cut.json': '[\n{"name":"IN' });
  const result = await place.gecos(...command, '--quiet');
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
});

test.each([
  [['tape', 'whole.tap'], { type: 'record', bytes: 2 }],
  [['site'], { coreK: 256 }],
  [['seek', 'disc', 'link', '0o1660'], { disc: 0, track: 0o77 }],
])('%j with --quiet still prints the JSON that is asked for', async (command, object) => {
  const { stdout } = await sandbox({ 'whole.tap': REEL }).gecos(...command, '--quiet', '--json');
  expect(JSON.parse(stdout)).toMatchObject(object);
});

test('a quiet console types its lines and shows no paper, and a quiet trace tells no story', async () => {
  const place = sandbox();
  const up = await place.up(['--embedded', '--trace', 'trace.json']);
  const silence = { code: 0, stdout: '', stderr: '' };
  expect(await place.console(['--quiet'], { input: 'status\n' }).ended).toMatchObject(silence);
  await up.stop();
  expect(place.read('TY1.log')).toContain('NO JOBS');
  expect(await place.gecos('trace', 'trace.json', '--quiet')).toMatchObject(silence);
});

test('a quiet service logs nothing of its start and its stop', async () => {
  const { url } = await natsServer();
  const place = sandbox({ 'a.bench': 'unit PR1\n' });
  const printer = startGecos(['service', 'printer', '--quiet', '--nats', url, '--out', place.out]);
  expect(await place.gecos('device', 'a.bench', '--nats', url)).toMatchObject({ code: 0 });
  printer.child.kill();
  expect(await printer.ended).toMatchObject({ code: 0, stderr: '' });
});
