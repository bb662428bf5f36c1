import { expect, test } from 'vitest';
import {
  CommonStatus,
  dataAlert,
  endOfFile,
  hasStatus,
  isReady,
  octal,
  statusWord1,
  statusWord2,
  terminateStatus,
} from './index.ts';

test('a good termination is 400002000000', () => {
  expect(octal(terminateStatus(CommonStatus.ready))).toBe('400002000000');
  expect(octal(terminateStatus(endOfFile(0o23), 5))).toBe('442302000005');
});

test('the fields of both status words are where RHNDLR and the IOM put them', () => {
  expect(statusWord1.unpack(0o631201340056)).toEqual({
    sync: 1,
    powerOff: 1,
    major: 3,
    substatus: 0o12,
    terminate: 0,
    abort: 1,
    ioc: 0o34,
    recordResidue: 0o56,
  });
  expect(statusWord2.unpack(0o123456357654)).toEqual({
    address: 0o123456,
    characters: 3,
    read: 1,
    dcwType: 1,
    wordResidue: 0o7654,
  });
});

test('ready allows any substatus, but neither power off nor an abort', () => {
  expect([0o400602000000, 0o600002000000, 0o400003000000, 0o410002000000].map(isReady)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('a status is matched whole, and only with the power on', () => {
  const matches = (word) => hasStatus(word, dataAlert(0o40));
  expect([0o434002000000, 0o431002000000, 0o424002000000, 0o634002000000].map(matches)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});
