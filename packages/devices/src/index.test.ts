import { expect, test } from 'vitest';
import { DEVICE_CARDS, DEVICES, faultKindsOf } from './index.ts';

test.each([
  ['GEFADD code', (device) => [device.gefaddCode]],
  ['mnemonic', (device) => Object.keys(device.mnemonics)],
  ['default channel', (device) => device.site.defaults.flatMap((it) => it.channels)],
  ['default unit', (device) => device.site.defaults.flatMap((it) => it.units)],
])('no two types share a %s', (_, valuesOf) => {
  const values = Object.values(DEVICES).flatMap(valuesOf);
  expect(values.filter((value, at) => values.indexOf(value) < at)).toEqual([]);
});

test('the cards keep the order that messages list them in, and the disc and the drum share two', () => {
  expect(Object.keys(DEVICE_CARDS).join(' ')).toMatch(/^READ PRINT PUNCH PPTR PPTP TYPE TAPE FILE MASS DISC DRUM/);
  expect([DEVICE_CARDS.FILE.types, DEVICE_CARDS.DRUM.types]).toEqual([['disc', 'drum'], ['drum']]);
});

test('a type has the faults of every device, and its own', () => {
  expect(faultKindsOf('disc').join(' ')).toBe('parity attention busy power-off lost-interrupt inoperative');
  expect(faultKindsOf('magnetic-tape')).toContain('end-of-tape');
});
