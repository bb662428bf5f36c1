import { expect, test } from 'vitest';
import { Gate } from './gate.ts';

test('a gate cannot be shut twice, opened twice, or passed while it is open', () => {
  const gate = new Gate('.CRQGT');
  expect(() => gate.check()).toThrow('.CRQGT is open');
  expect(() => gate.open()).toThrow('.CRQGT is open');
  expect(gate.around(() => gate.check() ?? 'done')).toBe('done');
  expect(() => gate.around(() => gate.shut())).toThrow('.CRQGT is already shut');
});
