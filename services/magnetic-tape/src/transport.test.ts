import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { input, noData, output } from '../../../test/support/device-rig.ts';
import {
  BSF,
  bsr,
  ERASE,
  FSF,
  fsr,
  holding,
  image,
  loaded,
  mountOf,
  REQS,
  REW,
  REWS,
  read,
  statusText,
  tapeRig,
  unload,
  userReel,
  WEF,
  words,
  write,
} from '../test/harness.ts';

const [A, B, C] = [words(2, 10), words(3, 20), words(4, 30)];

describe('reading', () => {
  test('a multirecord read cuts each record to its room, and stops past a mark that counts in the residue', () => {
    const { unit } = holding([A, B, 'mark', C]);
    const answer = unit.connect(read(5, 2, 5, 5));
    expect([statusText(answer), answer.lengths]).toEqual(['04/23 left 2', [2, 2]]);
    expect(answer.data.toArray()).toEqual([...A, B[0], B[1]]);
    expect(unit.connect(read(9)).data.toArray()).toEqual(C);
  });

  test('blank tape gives a status every time, and the tape stays', () => {
    const { run, unit } = holding([A]);
    expect(run(read(9, 9), read(9), fsr(3), FSF)).toEqual([
      '03/02 left 1',
      '03/02 left 1',
      '03/02 left 3',
      '03/02 left 1',
    ]);
    run(bsr(1));
    expect(unit.connect(read(9)).data.toArray()).toEqual(A);
  });

  test('a flagged record gives its data and a parity status, and is passed', () => {
    const { unit } = holding([A, { bad: B }, C]);
    const answer = unit.connect(read(9, 9, 9));
    expect([statusText(answer), answer.data.toArray()]).toEqual(['03/10 left 2', [...A, ...B]]);
    expect(unit.connect(read(9)).data.toArray()).toEqual(C);
  });

  test('damage is blank tape with a cause, and the records before it stay readable', () => {
    const { unit, run } = loaded({ mounts: [userReel('R1', image(A, B).subarray(0, 30))] });
    const answer = unit.connect(read(9, 9));
    expect([statusText(answer), answer.data.toArray()]).toEqual(['03/02 left 1', A]);
    expect(answer.remark.cause).toMatch(/user\.tap: damaged at byte 18: the file ends inside a record of 14 bytes/);
    expect(run(bsr(1), read(9))).toEqual(['00/07', '00/05']);
  });

  test('an odd record that is not whole words is read with its character residue', () => {
    const bytes = Buffer.from('07000000ffffffffffffff0007000000', 'hex');
    const answer = loaded({ mounts: [userReel('R1', bytes)] }).unit.connect(read(9));
    expect(answer.data.toArray()).toEqual([0o777777777777, 0o777777600000]);
    expect(answer.characters).toBe(4);
  });
});

describe('spacing', () => {
  test('by records stops after a mark, with the records not passed as residue', () => {
    const { run } = holding([A, B, 'mark', C]);
    expect(run(fsr(5), fsr(1), bsr(4), bsr(1))).toEqual(['04/23 left 3', '00/04', '04/23 left 3', '00/04']);
  });

  test('by files ends past the mark in either direction', () => {
    const { run, unit } = holding([A, 'mark', B, B, 'mark', C]);
    expect(run(FSF, FSF, BSF, BSF, read(9))).toEqual(['04/23', '04/23', '04/23', '04/23', '04/23 left 1']);
    expect(unit.connect(read(9)).data.toArray()).toEqual(B);
  });

  test('backward is refused at the load point, and stops on reaching it', () => {
    const { run } = holding([A, B]);
    expect(run(bsr(1), BSF)).toEqual(['05/10 refused', '05/10 refused']);
    expect(run(fsr(2), bsr(5), fsr(2), BSF)).toEqual(['00/04', '00/06 left 3', '00/04', '00/06 left 1']);
  });
});

describe('writing', () => {
  test('write, mark, rewind, space, append and remount leave every mark and no old tail', () => {
    const { run, rewind, unit, file } = loaded();
    run(write(A), WEF, write(B), WEF, write(words(300)), WEF, WEF);
    rewind();
    run(FSF, FSF, write(C), WEF);
    unit.act(unload());
    unit.act(mountOf('R1'));
    expect(run(FSF, FSF, FSF, read(9))).toEqual(['04/23', '04/23', '04/23', '03/02 left 1']);
    expect(file()).toEqual(image(A, 'mark', B, 'mark', C, 'mark'));
  });

  test('each of the three modes writes a record, and a one-character record is a mark', () => {
    const { run, file } = loaded();
    const character = (opcode) => ({ ...noData(opcode), character: 0o17 });
    run(output(0o13, A), output(0o14, B), character(0o14), character(0o15), noData(0o55, 2));
    expect(file()).toEqual(image(A, B, 'mark', 'mark', 'mark', 'mark'));
  });

  test('erase uses tape and ends the data there, but writes no bytes', () => {
    const blank = loaded();
    expect(blank.run(ERASE)).toEqual(['00/04']);
    expect(existsSync(blank.path)).toBe(false);
    const { run, file } = holding([A, B]);
    run(fsr(1), ERASE);
    expect(file()).toEqual(image(A));
  });

  // 320 words are 1,440 frames, or 1.8 inches, and with the gap 2.4: five records to a foot.
  test('the record that passes the end-of-tape marker is written, and 25 feet later none is', () => {
    const { run, file } = loaded({ feet: 1 });
    const block = words(320);
    expect(run(write(...new Array(8).fill(block)))).toEqual(['03/40 left 2']);
    expect(file()).toEqual(image(...new Array(6).fill(block)));
    expect(new Set(run(...new Array(124).fill(write(block))))).toEqual(new Set(['03/40']));
    expect(run(write(block), WEF, ERASE)).toEqual(new Array(3).fill('02/20 refused'));
    expect(run(bsr(1), WEF)).toEqual(['00/04', '03/40']);
  });

  test('tape moves at 150 inches a second', () => {
    const { micros } = loaded().unit.connect(write(...new Array(50).fill(words(320))));
    expect(micros / 1e6).toBeCloseTo((50 * 2.4) / 150, 2);
  });
});

describe('rewinding', () => {
  test('ends at once, and the handler is busy until the special interrupt', () => {
    const { run, unit } = loaded();
    run(write(words(4000)));
    expect(run(REW)).toEqual(['00/04']);
    const [, end] = unit.specials();
    expect(end).toBeGreaterThan(unit.at + 50_000);
    unit.at = end - 1;
    expect(run(REQS, read(1), REW)).toEqual(new Array(3).fill('01/01 refused'));
    unit.at = end;
    expect(run(REQS, REW)).toEqual(['00/06', '00/06']);
    expect(unit.specials()).toHaveLength(2);
  });

  test('with unload leaves the handler in standby until a mount', () => {
    const { run, unit } = holding([A]);
    expect(run(fsr(1), REWS, REQS)).toEqual(['00/04', '00/04', '01/01 refused']);
    unit.at = unit.specials()[1];
    expect(run(REQS)).toEqual(['02/04 refused']);
    unit.act(mountOf('R1'));
    expect(run(REQS)).toEqual(['00/06']);
  });
});

describe('an injected fault', () => {
  const struck = (kind, after = 0) => ({ faults: [{ target: 'MT1', kind, after }] });

  test.each([1, 2, 3])(
    'parity on a write of %i records is cured by a backspace and a retry of the residue',
    (count) => {
      const { run, unit, file } = loaded(struck('parity'));
      const records = [A, B, C].slice(0, count);
      const answer = unit.connect(write(...records));
      const done = count - answer.residue;
      expect(statusText(answer)).toMatch(/^03\/10 left/);
      expect(file()).toEqual(image(...records.slice(0, done), { bad: records[done] }));
      run(bsr(1), ERASE, write(...records.slice(done)));
      expect(file()).toEqual(image(...records));
    },
  );

  test.each([1, 2, 3])('parity on a read of %i records leaves the tape one record beyond those completed', (count) => {
    const { run, unit } = holding([A, B, C], struck('parity'));
    const answer = unit.connect(read(...new Array(count).fill(9)));
    expect(statusText(answer)).toMatch(/^03\/10 left/);
    run(bsr(1));
    expect(unit.connect(read(9)).data.toArray()).toEqual([A, B, C][count - answer.residue]);
  });

  test('parity is not reported where no record passed the head', () => {
    expect(holding([A, 'mark'], struck('parity')).run(read(9, 9))).toEqual(['04/23 left 1']);
    expect(loaded(struck('parity')).run(read(9))).toEqual(['03/02 left 1']);
    expect(loaded(struck('parity')).run(WEF, REQS)).toEqual(['05/04 refused', '00/06']);
    expect(loaded({ ...struck('parity'), mounts: [userReel('R1', image(A))] }).run(write(A))).toEqual([
      '02/01 refused',
    ]);
  });

  test('end-of-tape waits for a write, and moves the marker there', () => {
    const { run, file } = holding([A], struck('end-of-tape'));
    expect(run(read(9), REQS, write(B, C), WEF)).toEqual(['00/04', '00/04', '03/40 left 1', '03/40']);
    expect(file()).toEqual(image(A, B, 'mark'));
  });

  test('attention is standby, with the tape after the completed records', () => {
    const { run, unit, file } = loaded(struck('attention'));
    expect(run(write(A, B, C), REQS)).toEqual(['02/04 left 2', '02/04 refused']);
    unit.act({ do: 'ready' });
    run(write(B, C));
    expect(file()).toEqual(image(A, B, C));
  });

  test('inoperative is handler check, and the reel can still move to another handler', () => {
    const { run, unit, rig } = loaded(struck('inoperative', 1));
    expect(run(write(A), write(B))).toEqual(['00/04', '02/10 refused']);
    expect(unit.act(unload())).toEqual({});
    const other = rig.unit('MT2');
    other.act(mountOf('R1'));
    expect(other.connect(read(9, 9)).data.toArray()).toEqual(A);
  });
});

describe('every opcode in every shape gives a status', () => {
  const shapes = {
    none: noData,
    in: (opcode) => input(opcode, 1),
    out: (opcode) => output(opcode, [0]),
    empty: (opcode) => output(opcode, []),
    character: (opcode) => ({ ...noData(opcode), character: 0 }),
  };
  const KNOWN = {
    none: '0 40 41 42 43 44 45 46 47 54 55 60 61 64 65 70 72',
    in: '3 4 5',
    out: '13 14 15',
    empty: '',
    character: '13 14 15',
  };
  const opcodes = Array.from({ length: 64 }, (_, opcode) => opcode);

  test.each(Object.keys(shapes))('with no reel: %s', (name) => {
    const unit = tapeRig().unit('MT1');
    const known = KNOWN[name].split(' ');
    expect(opcodes.map((opcode) => statusText(unit.connect(shapes[name](opcode))))).toEqual(
      opcodes.map((opcode) => (known.includes(opcode.toString(8)) ? '02/04 refused' : '05/01 refused')),
    );
  });

  test.each(Object.keys(shapes))('with a reel, under a parity fault: %s', (name) => {
    const { unit } = holding([A, B, C], { faults: [{ target: 'MT1', kind: 'parity', rate: 0.5 }] });
    for (const opcode of opcodes) expect(unit.connect(shapes[name](opcode)).kind).toBe('answer');
  });
});

test('a write cannot be the second command of a connect', () => {
  const { unit, file } = holding([A]);
  expect(unit.connect(REQS, write(B))).toMatchObject({ order: 1, started: false, major: 0o05 });
  expect(file()).toEqual(image(A));
});
