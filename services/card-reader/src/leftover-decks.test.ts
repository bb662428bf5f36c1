import { Client } from '@gecos/bus';
import { bcdText } from '@gecos/ge600';
import { usingFile } from '@gecos/media';
import { controlTopic, stackQuery } from '@gecos/protocol';
import { describe, expect, test } from 'vitest';
import { deviceRig, input } from '../../../test/support/device-rig.ts';
import { killSwitch } from '../../../test/support/kill-switch.ts';
import { powerCutDisk, textsIn } from '../../../test/support/power-cut.ts';
import { keptDecks, startCardReader } from './index.ts';

const cards = (count) => input(0o02, ...Array(count).fill(14));
const textOf = ({ data, lengths }) => lengths.map((_, i) => bcdText(data, 14 * i, 84).trimEnd());
const HOPPER = ['devices', 'CR1.hopper'];
const finished = (...ids) => ({ do: 'fence', through: 0, finished: ids });

function reader(begin = { keepsDecks: true }) {
  const [disk, kill] = [powerCutDisk(), killSwitch()];
  const rig = deviceRig(startCardReader, { openFolder: () => kill.around(disk.openFolder()) });
  const client = new Client(rig.bus, rig.clock, 'test');
  return {
    rig,
    disk,
    kill,
    unit: rig.unit('CR1', { begin }),
    boot: (epoch, fields) => rig.unit('CR1', { epoch, begin: { keepsDecks: true, ...fields } }),
    stack(deck, text, fields) {
      const bytes = Buffer.from(text).toString('base64');
      const chunk = { epoch: 1, deck, name: `${deck}.job`, offset: 0, bytes, last: true, cut: false, ...fields };
      const reply = client.ask(stackQuery('CR1'), chunk);
      rig.clock.advance(0);
      return reply;
    },
    earlier: () => textsIn(disk.openFolder(), 'earlier'),
    stored: () =>
      Object.entries(textsIn(disk.openFolder(), ...HOPPER))
        .flatMap(([name, text]) => (name.endsWith('.deck') ? text : []))
        .sort(),
  };
}

/** Reads the hopper empty, and returns each deck as its id, name and cards. */
function drain(unit) {
  const decks = [];
  for (let answer = unit.connect(cards(9)); answer.started; answer = unit.connect(cards(9))) {
    decks.push([answer.remark.deck.id, answer.remark.deck.name, ...textOf(answer)].join(' '));
  }
  return decks;
}

/** Leaves a deck in each state: `a` and `b` read, `c` partly read, `d` unread and `e` half sent. */
async function busyReader(begin) {
  const it = reader(begin);
  for (const id of 'abcd') await it.stack(id, `${id}1\n${id}2\n`);
  await it.stack('e', 'e1\n', { last: false });
  for (const count of [9, 9, 1]) it.unit.connect(cards(count));
  return it;
}

const whole = (ids) => [...ids].map((id) => `${id} ${id}.job ${id.toUpperCase()}1 ${id.toUpperCase()}2`);
const files = (ids) => Object.fromEntries([...ids].map((id) => [`${id}.1.job`, `${id}1\n${id}2\n`]));
const listed = (ids) => [...ids].map((id) => ({ id, name: `${id}.job` }));
const moved = (ids) => listed(ids).map((deck) => ({ ...deck, path: `media/earlier/${deck.id}.1.job` }));

test('a deck that was read or dropped is kept until it is finished, and an unread one cannot be finished', async () => {
  const { rig, unit, stack, stored } = reader();
  for (const id of 'abc') await stack(id, `${id}\n${id}`);
  unit.connect(cards(9));
  unit.connect(cards(1));
  unit.act({ do: 'clear' });
  rig.restart();
  unit.act(finished('a', 'c', 'unknown'));
  expect(stored()).toEqual(['b\nb', 'c\nc']);
  unit.act(finished('b'));
  await stack('a', 'a\na');
  expect(drain(unit)).toEqual(['c c.job C C']);
});

describe('a boot', () => {
  test('with reread puts the unfinished decks back, ahead of new ones, and knows their duplicates', async () => {
    const { boot, stack, earlier, stored } = await busyReader();
    const unit = boot(2, { reread: true, finished: ['a'] });
    expect([unit.begun, unit.specials().length]).toEqual([{ decks: listed('bcd') }, 1]);
    await stack('f', 'f1\nf2', { epoch: 2 });
    for (const epoch of [1, 2]) await stack('c', 'c1\nc2\n', { epoch });
    expect(drain(unit)).toEqual(whole('bcdf'));
    expect([earlier(), stored().length]).toEqual([{}, 4]);
    expect(drain(boot(3, { reread: true }))).toEqual(whole('bcdf'));
  });

  test('with reread still cuts a deck that was sent with cut', async () => {
    const { boot, stack } = reader();
    await stack('a', 'X'.repeat(81), { cut: true });
    expect(boot(2, { reread: true }).connect(cards(1))).toMatchObject({ major: 2, substatus: 0o05 });
  });

  test('without reread sets them aside, and the next boot has none to list', async () => {
    const { boot, earlier, stored } = await busyReader();
    const unit = boot(2, { finished: ['a'] });
    expect([unit.begun, earlier(), stored(), drain(unit)]).toEqual([{ decks: moved('bcd') }, files('bcd'), [], []]);
    expect(boot(3).begun).toEqual({});
  });

  test('after one that kept no decks finds those that were not read to their end', async () => {
    expect((await busyReader({})).boot(2).begun).toEqual({ decks: moved('cd') });
  });

  test('that a connect starts, ahead of its begin, loses nothing', async () => {
    const { rig, unit, boot } = await busyReader();
    expect(unit.send({ ...unit.last, epoch: 2, number: 1 }).started).toBe(false);
    rig.restart();
    expect(drain(boot(3, { reread: true }))).toEqual(whole('abcd'));
  });

  test.each([
    ['jobs/payroll.job', 'payroll.1.job'],
    ['../../etc/.profile', 'profile.1.job'],
    ['C:\\decks\\Löhne 1968.txt', 'Lohne_1968.1.job'],
    ['PR1.txt', 'PR1.1.job'],
    ['\x1b[2J\n', '2J_.1.job'],
    ['-', 'deck.1.job'],
    ['x'.repeat(8192), `${'x'.repeat(64)}.1.job`],
  ])('makes a plain file name from a deck name (%#)', async (name, file) => {
    const { boot, stack, earlier } = reader();
    await stack('a', 'A', { name });
    boot(2);
    expect(earlier()).toEqual({ [file]: 'A' });
  });

  test('lists 100 decks, and saves all, though their names differ only in case', async () => {
    const { boot, stack, earlier } = reader();
    for (let n = 1; n <= 102; n++) await stack(`d${n}`, `${n}`, { name: n % 2 ? 'pay' : 'PAY' });
    expect(boot(2).begun.decks).toHaveLength(100);
    expect(Object.keys(earlier())).toHaveLength(102);
    expect(earlier()).toMatchObject({ 'pay.101.job': '101', 'PAY.102.job': '102' });
  });

  test.each([true, false])('gives the same result wherever the reader is killed (reread: %s)', async (reread) => {
    const action = { do: 'begin', attended: false, keepsDecks: true, reread, finished: ['a'] };
    let steps = 0;
    for (let wasKilled = true; wasKilled; steps++) {
      const { rig, kill, boot, earlier } = await busyReader();
      wasKilled = kill.after(steps, () => {
        rig.bus.publish(controlTopic('CR1'), { kind: 'action', epoch: 2, number: 1, at: 0, action });
        rig.clock.advance(0);
      });
      rig.restart();
      const unit = boot(2, action);
      expect([unit.begun.decks, earlier(), drain(unit)], `step ${steps}`).toEqual(
        reread ? [listed('bcd'), {}, whole('bcd')] : [moved('bcd'), files('bcd'), []],
      );
    }
    expect(steps).toBeGreaterThan(6);
  });

  test('saves every file when the record is lost, and rereads those that the index vouches for', async () => {
    const { rig, disk, boot, earlier } = await busyReader();
    rig.restart(() => {
      const folder = disk.openFolder();
      for (const copy of [0, 1]) folder.place('devices', `CR1.record${copy}`).remove();
      const [name] = Object.entries(textsIn(folder, ...HOPPER)).find(([, text]) => text === 'b1\nb2\n');
      usingFile(folder.place(...HOPPER, name), 'write', (file) => file.write(Buffer.from('!'), 0));
    });
    expect(drain(boot(2, { reread: true }))).toEqual(whole('acd'));
    expect(earlier()).toEqual({ 'b.1.job': '!1\nb2\n', 'deck.1.job': 'e1\n' });
  });

  test('saves every file when the index is lost', async () => {
    const { rig, disk, boot, earlier } = await busyReader();
    rig.restart(() =>
      disk
        .openFolder()
        .place(...HOPPER, 'index')
        .remove(),
    );
    expect(boot(2, { reread: true }).begun.decks).toHaveLength(5);
    expect(Object.values(earlier()).sort()).toEqual([...Object.values(files('abcd')), 'e1\n']);
  });
});

describe('a power cut', () => {
  test('loses no deck that was acknowledged, and brings back none that was finished', async () => {
    for (let seed = 1; seed <= 60; seed++) {
      const { rig, disk, unit, boot, earlier } = await busyReader();
      unit.act(finished('a'));
      unit.connect(cards(1));
      rig.restart(() => disk.cut(seed));
      expect(drain(boot(2, { reread: true })), `seed ${seed}`).toEqual(whole('bcd'));
      rig.restart(() => disk.cut(seed + 100));
      boot(3);
      rig.restart(() => disk.cut(seed + 200));
      expect(earlier(), `seed ${seed}`).toMatchObject(files('bcd'));
    }
  });

  test('loses no deck that was acknowledged by the process after a killed one', async () => {
    for (let seed = 0; seed < 60; seed++) {
      const { rig, disk, kill, boot, stack } = reader();
      await stack('a', 'a1\n', { last: false });
      kill.after(seed % 5, () => stack('a', 'a2\n', { offset: 3 }));
      rig.restart();
      await stack('a', 'a2\n', { offset: 3 });
      rig.restart(() => disk.cut(seed));
      expect(drain(boot(2, { reread: true })), `seed ${seed}`).toEqual(whole('a'));
    }
  });
});

test.each([true, false])(
  'the index forgets old finished decks, and no others (keepsDecks: %s)',
  async (keepsDecks) => {
    const { rig, disk, unit, boot, stack } = reader({ keepsDecks });
    for (let n = 0; n < 4500; n++) {
      await stack(`d${n}`, `${n}`);
      expect(textOf(unit.connect(cards(1)))).toEqual([`${n}`]);
      if (n > 0) unit.act(finished(`d${n}`));
    }
    await stack('last', 'LAST');
    rig.restart();
    await stack('d3500', '3500');
    const indexes = Object.entries(textsIn(disk.openFolder(), ...HOPPER)).filter(([name]) => name.startsWith('index'));
    expect(indexes).toHaveLength(1);
    expect(indexes[0][1].split('\n').length).toBeLessThan(2010);
    expect(drain(boot(2, { reread: true }))).toEqual([...(keepsDecks ? ['d0 d0.job 0'] : []), 'last last.job LAST']);
  },
  60_000,
);

test('a launcher is told of the decks that were accepted and are not finished, and of no other', async () => {
  const { unit, disk } = await busyReader();
  unit.act(finished('a'));
  const folder = disk.openFolder();
  // This is what a kill leaves between the last chunk of deck e and its commit.
  const line = Buffer.from('{"id":"e","name":"e.job","cut":false}\n');
  usingFile(folder.place(...HOPPER, 'index'), 'write', (file) => file.write(line, file.size()));
  expect(keptDecks(folder, 'CR1').map(({ name }) => name)).toEqual(['b.job', 'c.job', 'd.job']);
});
