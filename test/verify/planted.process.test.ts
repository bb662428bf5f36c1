// `gecos verify` passes correct devices, whoever wrote them and however, and names the rule that a planted bug breaks.
//
// With GECOS_EVERY_RULE set, every rule is tried on every device, which takes some ten minutes. That also shows that the
// rule named for a bug is the first to fail.

import type { VerifyResult } from '@gecos/verify';
import { expect, test } from 'vitest';
import { startGecos } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { BUGS } from './bugs.ts';
import { copyDevice } from './devices.ts';
import { STYLES } from './styles.ts';

const only = (...rules: string[]): string[] => (process.env.GECOS_EVERY_RULE ? [] : rules.map((it) => `--rule=${it}`));

async function verify(...args: string[]) {
  const { code, stdout, stderr } = await startGecos(['verify', '--json', ...args]).ended;
  expect(stderr).toBe('');
  const { rules }: VerifyResult = JSON.parse(stdout);
  const having = (outcome: string) => rules.filter((it) => it.outcome === outcome);
  return { code, failed: having('failed'), skipped: having('skipped').map((it) => it.message) };
}

test.each([
  'card-reader',
  'card-punch',
  'printer',
  'magnetic-tape',
  'disc',
  'drum',
  'paper-tape',
  'typewriter',
  'datanet-30',
])('our own %s passes every rule', async (type) => {
  expect(await verify(type)).toEqual({ code: 0, failed: [], skipped: [] });
});

test.each(['card-punch', 'magnetic-tape', 'drum', 'printer'] as const)(
  'the %s in Python passes every rule but those of what is optional',
  async (type) => {
    const { code, failed, skipped } = await verify(type, '--command', copyDevice(type, temporaryFolder()));
    expect([failed, code]).toEqual([[], 0]);
    expect(
      skipped.filter((it) => !/^the device (makes no \S+ fault|gives no `last`|does not answer \S+)$/.test(`${it}`)),
    ).toEqual([]);
  },
);

test.each(Object.entries(STYLES))('a punch with %s passes', async (_style, changes) => {
  const command = copyDevice('card-punch', temporaryFolder(), changes);
  const result = await verify('card-punch', '--command', command, ...only('commit', 'half a write', 'until it is'));
  expect(result).toMatchObject({ failed: [], code: 0 });
});

test.each(BUGS.map((it) => [it.type, it.does, it] as const))(
  'a %s that %s is caught',
  async (type, _does, { rule, changes }) => {
    const { code, failed } = await verify(
      type,
      '--command',
      copyDevice(type, temporaryFolder(), changes),
      '--timeout=5',
      ...only(rule),
    );
    expect([failed[0]?.name, code]).toEqual([rule, 1]);
  },
);
