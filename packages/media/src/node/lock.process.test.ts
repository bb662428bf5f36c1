import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { until } from '../../../../test/support/until.ts';
import { diskFolder } from './disk-folder.ts';
import { lockPath } from './lock.ts';

test('a second writer is refused until the first lets go, and nothing is left behind', () => {
  const dir = temporaryFolder();
  const lock = () => lockPath(join(dir, 'a.tap'), 'reel A');
  const unlock = lock();
  expect(lock).toThrow(`reel A: in use by process ${process.pid}`);
  unlock();
  lock()();
  expect(readdirSync(dir)).toEqual([]);
});

/** A process that tries for each lock whose path it is told, and answers `held` or why not. */
async function contender(wrapper = []) {
  const script = `const { lockPath } = await import(process.argv[1]);
    const { createInterface } = await import('node:readline');
    console.log('ready');
    for await (const path of createInterface({ input: process.stdin })) {
      try { lockPath(path, 'A'); console.log('held'); } catch (error) { console.log(error.message); }
    }`;
  const source = new URL('./lock.ts', import.meta.url).href;
  const [file, ...args] = [
    ...wrapper,
    process.execPath,
    '--import',
    'tsx',
    '--input-type=module',
    '-e',
    script,
    source,
  ];
  const child = spawn(file, args);
  const gone = once(child, 'close');
  const kill = () => child.kill('SIGKILL') && gone;
  onTestFinished(kill);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  await lines.next();
  const lock = async (path) => {
    child.stdin.write(`${path}\n`);
    return (await lines.next()).value;
  };
  return { pid: child.pid, lock, kill };
}

test("a killed holder's lock clears at once, with all that it left", async () => {
  const dir = temporaryFolder();
  const path = join(dir, 'a.tap');
  const holder = await contender();
  expect(await holder.lock(path)).toBe('held');
  expect(() => lockPath(path, 'A')).toThrow(`in use by process ${holder.pid}`);
  await holder.kill();
  lockPath(path, 'A')();
  expect(readdirSync(dir)).toEqual([]);
});

test("of several that race for a dead holder's lock, one gets it", async () => {
  const dir = temporaryFolder();
  const racers = await Promise.all([contender(), contender(), contender()]);
  for (let round = 0; round < 500; round++) {
    symlinkSync('nobody', join(dir, `.${round}.lock`));
    const answers = await Promise.all(racers.map((racer) => racer.lock(join(dir, `${round}`))));
    expect(answers.map((it) => it.replace(/ \d+$/, '')).sort()).toEqual([
      ...Array(2).fill('A: in use by process'),
      'held',
    ]);
  }
});

test('one that died while clearing a lock is cleared in its turn', () => {
  const dir = temporaryFolder();
  for (const name of ['.a.lock', '.a.lock~']) symlinkSync('nobody', join(dir, name));
  lockPath(join(dir, 'a'), 'A')();
  expect(readdirSync(dir)).toEqual([]);
});

test.runIf(existsSync('/proc/self/stat'))('a lock of an earlier process with the same id is void', () => {
  const dir = temporaryFolder();
  onTestFinished(lockPath(join(dir, 'own'), 'own'));
  symlinkSync(readlinkSync(join(dir, '.own.lock')).replace(/ \d+ .*?(\S+) \S+ /, ' 0 $1 - '), join(dir, '.a.tap.lock'));
  expect(() => lockPath(join(dir, 'a.tap'), 'A')()).not.toThrow();
});

/** As in a container, the program is process 1 and sees no other. */
const CONTAINER = ['unshare', '--pid', '--fork', '--kill-child', '--mount-proc'];
const canContain = spawnSync(CONTAINER[0], [...CONTAINER.slice(1), 'true']).status === 0;

test.runIf(canContain)(
  'containers with one host name and one process id keep each other out until one dies',
  async () => {
    const dir = join(temporaryFolder(), 'too long for the path of a socket'.repeat(4));
    mkdirSync(dir);
    const [a, b] = [join(dir, 'a.tap'), join(dir, 'b.tap')];
    const [first, second] = await Promise.all([contender(CONTAINER), contender(CONTAINER)]);
    expect(await first.lock(a)).toBe('held');
    expect(await second.lock(a)).toBe(`A: in use by process 1 on ${hostname()}`);
    expect(() => lockPath(a, 'A')).toThrow('in use by process 1 on');
    onTestFinished(lockPath(b, 'B'));
    expect(await second.lock(b)).toContain(`in use by process ${process.pid} on`);
    await first.kill();
    await until(async () => (await second.lock(a)) === 'held');
  },
);

describe.runIf(canContain && existsSync('/etc/machine-id'))('a holder that was killed', () => {
  /** A container with a host name of its own, in which files stand in for the kernel's boot id and the machine's id. */
  function elsewhere({ host = 'other', boot = undefined, machine = undefined }) {
    const dir = temporaryFolder();
    const covers = Object.entries({ '/proc/sys/kernel/random/boot_id': boot, '/etc/machine-id': machine })
      .filter(([, text]) => text !== undefined)
      .map(([path, text], n) => {
        writeFileSync(join(dir, `${n}`), text);
        return `mount --bind ${join(dir, `${n}`)} ${path}`;
      });
    return [...CONTAINER, '--uts', 'sh', '-ec', [`hostname ${host}`, ...covers, 'exec "$@"'].join('\n'), 'sh'];
  }

  async function leftBy(where) {
    const dir = temporaryFolder();
    const holder = await contender(elsewhere(where));
    expect(await holder.lock(join(dir, 'a'))).toBe('held');
    const lock = () => lockPath(join(dir, 'a'), 'A')();
    expect(lock).toThrow(/^A: in use by process 1 on \S+$/);
    await holder.kill();
    return { dir, lock };
  }

  test.each([
    ['in a container that is made again under another name', {}],
    ['by a reboot', { host: hostname(), boot: 'before' }],
    ['by a reboot, in a container that is made again', { boot: 'before', machine: '' }],
  ])('%s is cleared', async (_how, where) => {
    const { dir, lock } = await leftBy(where);
    lock();
    expect(readdirSync(dir)).toEqual([]);
  });

  test.each(['other', hostname()])('on another machine, %s, is respected until its lock is removed', async (host) => {
    const { dir, lock } = await leftBy({ host, boot: 'theirs', machine: 'theirs' });
    expect(lock).toThrow(
      `A: in use by process 1 on ${host}, which cannot be checked from here; if it has ended, remove ${dir}/.a.lock`,
    );
    rmSync(join(dir, '.a.lock'));
    lock();
  });
});

describe.runIf(process.platform === 'linux')('a lock of a process out of sight', () => {
  function isRespected(claimFrom, { hasDeadSocket = false } = {}) {
    const dir = temporaryFolder();
    onTestFinished(lockPath(join(dir, 'own'), 'own'));
    const [boot, machine] = readlinkSync(join(dir, '.own.lock')).split(' ').slice(5);
    symlinkSync(claimFrom({ boot, machine }), join(dir, '.a.lock'));
    const leave = "require('net').createServer().listen('.holder-abc', () => process.kill(process.pid, 'SIGKILL'))";
    if (hasDeadSocket) spawnSync(process.execPath, ['-e', leave], { cwd: dir });
    try {
      lockPath(join(dir, 'a'), 'A')();
      return false;
    } catch (error) {
      expect(error.message).toContain(`remove ${dir}/.a.lock`);
      return true;
    }
  }

  test('is respected if it could make no socket', () => {
    expect(isRespected(({ boot, machine }) => `7 1 f00 -abc box ${boot} ${machine} L`)).toBe(true);
  });

  test('is respected if it came over a network file system, whatever its socket says', () => {
    expect(isRespected(() => '7 1 f00 abc far theirs - -', { hasDeadSocket: true })).toBe(true);
  });

  test("that names no boot is judged by its host's name and its socket", () => {
    expect([
      isRespected(() => `7 1 f00 abc ${hostname()}`),
      isRespected(() => '7 1 f00 abc box', { hasDeadSocket: true }),
      isRespected(() => '7 1 f00 abc far'),
    ]).toEqual([false, false, true]);
  });
});

test('two names for one file meet at one lock', () => {
  const dir = temporaryFolder();
  writeFileSync(join(dir, 'a.tap'), '');
  symlinkSync('a.tap', join(dir, 'b.tap'));
  diskFolder(dir).place('a.tap').lock();
  expect(() => diskFolder(dir).place('b.tap').lock()).toThrow('b.tap: in use');
});
