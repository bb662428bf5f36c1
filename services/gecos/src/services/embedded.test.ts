import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { servicesOf } from '@gecos/installation';
import { makeSite } from '@gecos/site';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { startEmbedded } from './embedded.ts';

test.each(['max', 1])(
  'at speed %s, what a service throws fails the installation, and nothing runs on',
  async (speed) => {
    const installation = startEmbedded({ site: makeSite(), out: temporaryFolder(), mounts: [], speed }, () => {});
    onTestFinished(() => installation.close());
    const { clock, failed } = installation;
    const bug = new Error('gate shut twice');
    let ranOn = false;
    clock.soon(() => {
      throw bug;
    });
    clock.soon(() => {
      ranOn = true;
    });
    await installation.drive(once(failed, 'abort'));
    await nextTurn();
    expect({ reason: failed.reason, ranOn }).toEqual({ reason: bug, ranOn: false });
  },
);

test('a site gets only the device services that it has units for', () => {
  const types = ['card-reader', 'disc', 'printer', 'typewriter'];
  const subsystems = types.map((type, channel) => ({
    type,
    channels: [{ channel }],
    units: [{ name: `U${channel}` }],
  }));
  expect(servicesOf(makeSite({ subsystems })).sort()).toEqual([...types, 'ioc', 'processor'].sort());
});
