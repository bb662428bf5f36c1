import { DRUM_BLOCK_MICROS, DRUM_GEOMETRY } from '@gecos/ge600';
import { DEFAULT_SITE } from '@gecos/site';
import { expect, test } from 'vitest';
import { deviceRig, input, output } from '../../../../test/support/device-rig.ts';
import { hostUnits, storageModel } from '../index.ts';

const withoutArms = storageModel({
  type: 'drum',
  geometry: () => DRUM_GEOMETRY,
  largest: DRUM_GEOMETRY,
  turnMicros: 32 * DRUM_BLOCK_MICROS,
  blockMicros: () => DRUM_BLOCK_MICROS,
});

test('storage without arms waits only for its block to come round, and passes from band to band', () => {
  const others = DEFAULT_SITE.subsystems.filter((it) => it.type !== 'drum');
  const site = { subsystems: [...others, { type: 'drum', channels: [{ channel: 0 }], units: [{ name: 'DR1' }] }] };
  const drum = deviceRig((context, options) => hostUnits(withoutArms, context, options), { site }).unit('DR1');
  const words = Array.from({ length: 128 }, (_, i) => i + 1);

  const lastOfBand = 100 * 32 + 31;
  expect(drum.connect(output(0o34, [lastOfBand]), output(0o31, words))).toMatchObject({ major: 0, micros: 33 * 1042 });
  expect(drum.connect(output(0o34, [lastOfBand + 1]), input(0o25, 64)).data.toArray()).toEqual(words.slice(64));
});
