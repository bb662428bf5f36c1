import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { diskFolder } from '@gecos/media';
import { makeSite } from '@gecos/site';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { sampleJob } from '../../../test/support/sample-job.ts';
import { startEmbedded } from './embedded.ts';
import { runEmbedded } from './run-embedded.ts';
import { servicesOf } from './services.ts';

const decks = [{ name: 'a.job', content: sampleJob(['FIRST CARD', 'SECOND CARD']) }];

test('a deck in memory gives its paper, the console and the summary, and frees the folder for the next', async () => {
  const out = temporaryFolder();
  for (let runs = 0; runs < 2; runs++) {
    expect(await runEmbedded({ decks, out })).toMatchObject({
      summary: { jobs: [{ snumb: '00001', outcome: 'normal' }] },
      paper: expect.stringContaining('FIRST CARD\nSECOND CARD\n'),
      console: readFileSync(join(out, 'TY1.log'), 'utf8'),
      errors: [],
      exitCode: 0,
    });
  }
});

test('a unit that another holds fails the run, which lets go of the others', async () => {
  const out = temporaryFolder();
  const release = diskFolder(out).place('devices', 'TY1').lock();
  expect(await runEmbedded({ decks, out })).toMatchObject({
    summary: { jobs: [], failure: expect.stringContaining('TY1: in use') },
    exitCode: 3,
  });
  release();
  expect((await runEmbedded({ decks, out })).exitCode).toBe(0);
});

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

test('a site with a punch, a drum and a paper tape unit runs, with a tape mounted', async () => {
  const types = [
    'card-reader',
    'printer',
    'printer',
    'magnetic-tape',
    'disc',
    'typewriter',
    'card-punch',
    'drum',
    'paper-tape',
  ];
  const subsystems = types.map((type, channel) => ({
    type,
    channels: [{ channel }],
    units: [{ name: `U${channel}` }],
  }));
  subsystems[3].units.push({ name: 'MT2' });
  const mounts = [`U8=${import.meta.filename}`];
  expect((await runEmbedded({ decks, out: temporaryFolder(), site: { subsystems }, mounts })).exitCode).toBe(0);
});

test('a site gets only the device services that it has units for', () => {
  const types = ['card-reader', 'disc', 'printer', 'typewriter'];
  const subsystems = types.map((type, channel) => ({
    type,
    channels: [{ channel }],
    units: [{ name: `U${channel}` }],
  }));
  expect(servicesOf(makeSite({ subsystems })).sort()).toEqual([...types, 'ioc', 'processor'].sort());
});
