import { octal } from '@gecos/ge600';
import { expect, test } from 'vitest';
import { describeStatus, StorageStatus, TapeStatus } from './index.ts';

test('tape and disc statuses have the codes of the 6000 line', () => {
  const codes = (table) =>
    Object.fromEntries(
      Object.entries(table).map(([name, it]) => [name, `${octal(it.major, 2)}/${octal(it.substatus, 2)}`]),
    );
  expect(codes(TapeStatus)).toMatchObject({
    rewinding: '01/01',
    writeProtected: '02/01',
    standby: '02/04',
    handlerCheck: '02/10',
    blankTapeOnWrite: '02/20',
    blankTape: '03/02',
    lateralParity: '03/10',
    endOfTape: '03/40',
    sevenTrackMark: '04/17',
    nineTrackMark: '04/23',
    atLoadPoint: '05/10',
    nineTrackError: '05/40',
  });
  expect(codes(StorageStatus)).toMatchObject({
    fault: '02/10',
    standby: '02/20',
    transmissionParity: '03/02',
    badSeekAddress: '03/04',
    checkCharacter: '03/20',
    compare: '03/40',
    lastConsecutiveBlock: '04/01',
    blockCountLimit: '04/02',
    badSequence: '05/10',
  });
});

test.each([
  ['printer', 0o420102000000, 'out of paper (02/01)'],
  ['card-reader', 0o420102000000, 'hopper empty (02/01)'],
  ['disc', 0o450100000000, 'bad opcode (05/01)'],
  ['disc', 0o437702000000, 'data alert (03/77)'],
  ['disc', 0o620002000000, 'power off'],
  ['disc', 0o400003030000, 'outside memory'],
  ['disc', 0o400003770000, 'IOC status 77'],
])('a status of a %s is described in words (%#)', (type, word, text) => {
  expect(describeStatus(type, word)).toBe(text);
});
