// What the rules of a tape handler have in common. A reel is seen as a list of its records' texts, with `|` for a mark.

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { bcdText } from '@gecos/ge600';
import { openOutFolder } from '@gecos/installation/node';
import { listReel, orOnMediaError } from '@gecos/media';
import type { Action } from '@gecos/protocol';
import { expectText } from '../trial/expect.ts';
import { noData, output, status, text } from '../trial/orders.ts';
import { afterBoot, type Rule } from '../trial/profile.ts';
import type { Trial } from '../trial/trial.ts';

export const [READ, WRITE, ERASE, MARK] = [0o04, 0o14, 0o54, 0o55];
export const [NINE_TRACK, AT_LOAD_POINT] = [0o04, 0o02];
export const STANDBY = status(2, 0o04);

export const SERIAL = '00101';
export const REEL = `reels/${SERIAL}.tap`;

type MountFields = Partial<Extract<Action, { do: 'mount' }>>;
export const mounting = (fields: MountFields = {}): Action => ({ do: 'mount', reel: SERIAL, fresh: false, ...fields });
export const mount = (trial: Trial, fields?: MountFields) => trial.act(mounting(fields));

export function listOf(trial: Trial, name = REEL): string {
  if (trial.read(name) === '') return '';
  const place = openOutFolder({ out: trial.link.folder, fsync: false }).place(...name.split('/'));
  const entries: string[] = [];
  orOnMediaError(
    () => {
      for (const it of listReel(place))
        entries.push(it.type === 'mark' ? '|' : `${it.error ? 'flagged:' : ''}${bcdText(it.data).trimEnd()}`);
    },
    ({ message }) => entries.push(`(${message.replace(/^.*?: /, '')})`),
  );
  return entries.join(' ');
}

export const expectReel = (trial: Trial, expected: string): void => expectText(REEL, expected, listOf(trial));

/** Writes a list such as `A B | C`. */
export async function writeList(trial: Trial, list: string): Promise<void> {
  for (const it of list.split(' '))
    await trial.connect(it === '|' ? noData(MARK) : output(WRITE, text(it)), { major: 0 });
}

/** A SIMH image of one-word records, made here so that reading is judged apart from writing. */
export function imageOf(list: string): Buffer {
  const length = Buffer.from([5, 0, 0, 0]);
  const record = (it: string): Buffer[] => [
    length,
    Buffer.from(`${text(it).get(0).toString(16).padStart(9, '0')}000`, 'hex'),
    length,
  ];
  return Buffer.concat(list.split(' ').flatMap((it) => (it === '|' ? Buffer.alloc(4) : record(it))));
}

/** Returns a rule that starts at the load point of a reel that holds `list`. */
export const onReel = (
  name: string,
  list: string,
  check: (trial: Trial) => Promise<unknown>,
  fields?: MountFields,
): Rule =>
  afterBoot(name, async (trial) => {
    if (list) {
      mkdirSync(dirname(trial.pathOf(REEL)), { recursive: true });
      writeFileSync(trial.pathOf(REEL), imageOf(list));
      trial.link.note(`(${REEL} holds: ${list})`);
    }
    await mount(trial, fields);
    await check(trial);
  });
