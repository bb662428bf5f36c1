// A folder of each format must open whole in every later version. What it holds is given by the deck and the scripts that
// wrote it, which are beside it. If one of these tests fails, fix the reader and never the fixture.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { startCardPunch } from '@gecos/card-punch';
import { startCardReader } from '@gecos/card-reader';
import { startDatanet } from '@gecos/datanet-30';
import { PaperTapeOp, PrinterOp, PunchOp, ReaderOp, StorageOp, TapeOp, TypewriterOp } from '@gecos/devices';
import { startDisc } from '@gecos/disc';
import { startDrum } from '@gecos/drum';
import { bcdText, bci, StatusOp } from '@gecos/ge600';
import { startMagneticTape } from '@gecos/magnetic-tape';
import { startPaperTape } from '@gecos/paper-tape';
import { startPrinter } from '@gecos/printer';
import { commandTopic, controlTopic } from '@gecos/protocol';
import { makeSite, unitsOf } from '@gecos/site';
import { startTypewriter } from '@gecos/typewriter';
import { describe, expect, test } from 'vitest';
import { jsonLines, sandbox } from '../support/command.ts';
import { deviceRig, input, noData, output } from '../support/device-rig.ts';

const [READY, ATTENTION] = [0, 2];

const SERVICES = {
  'card-reader': startCardReader,
  'card-punch': startCardPunch,
  printer: startPrinter,
  'magnetic-tape': startMagneticTape,
  disc: startDisc,
  drum: startDrum,
  'paper-tape': startPaperTape,
  typewriter: startTypewriter,
  'datanet-30': startDatanet,
};

describe.each([1, 2])('format %i', (format) => {
  const FIXTURE = resolve(import.meta.dirname, `../fixtures/format-${format}`);
  const CARDS = `KEPT SINCE FORMAT ${format}\nAND STILL READ\n`;

  /** The run was epoch 1, and a unit that had a script was booted once more. */
  const SCRIPTED = readdirSync(FIXTURE).flatMap((name) => name.match(/^\w+(?=\.bench$)/) ?? []);
  const epochOf = (unit) => (SCRIPTED.includes(unit) ? 2 : 1);

  function oldFolder(files = {}) {
    const place = sandbox(files);
    mkdirSync(place.out);
    execFileSync('tar', ['-xzf', join(FIXTURE, 'folder.tar.gz'), '-C', place.out]);
    return place;
  }

  const textOf = ({ data }) => bcdText(data).trim().split(/ +/);

  /** The unit in the epoch of its script, which made `connects` connects. `repeat` sends the last one's number again. */
  function resumed(type, unit, connects, { mount = 0, mounts = [] } = {}) {
    const place = oldFolder();
    const rig = deviceRig(SERVICES[type], { dir: place.out, mounts });
    let number = connects;
    const send = (...orders) => {
      rig.bus.publish(commandTopic(unit), { unit, epoch: 2, number, issue: 0, at: 60_000_000, mount, orders });
      rig.clock.advance(0);
      return rig.statuses.findLast((it) => it.kind === 'answer' && it.number === number);
    };
    const next = (...orders) => {
      number++;
      return send(...orders);
    };
    return { read: place.read, repeat: send, next };
  }

  test.each(Object.entries(SERVICES))('every %s remembers its epoch, and boots in the next', (type, start) => {
    const rig = deviceRig(start, { dir: oldFolder().out });
    for (const { name } of unitsOf(makeSite(), type)) {
      rig.bus.publish(controlTopic(name), { kind: 'roll-call' });
      rig.clock.advance(0);
      // A unit has no view if it cannot read its state.
      expect(rig.reports.at(-1)).toMatchObject({ unit: name, epoch: epochOf(name), view: expect.any(Object) });
      expect(rig.unit(name, { epoch: epochOf(name) + 1 }).begun.error).toBeUndefined();
    }
  });

  describe('in its epoch, a unit answers a repeat from its record and goes on where it was', () => {
    test('card reader', () => {
      const reader = resumed('card-reader', 'CR2', 1);
      const read = input(ReaderOp.readDecimal, 14);
      const answers = [reader.repeat(read), reader.next(read), reader.next(read), reader.next(read)];
      expect(answers.flatMap(textOf)).toEqual(['ONE', 'TWO', 'THREE', 'FOUR']);
    });

    test('card punch', () => {
      const punch = resumed('card-punch', 'CP1', 1);
      expect(punch.repeat(output(PunchOp.punchDecimal, bci('BEFORE'))).major).toBe(READY);
      punch.next(output(PunchOp.punchDecimal, bci('AFTER'.padEnd(84))));
      expect(punch.read('CP1.deck')).toBe('BEFORE\nAFTER\n');
    });

    test('printer, with its armed fault', () => {
      const printer = resumed('printer', 'PR2', 1);
      const line = (text) => output(PrinterOp.print, bci(text));
      const answers = [printer.repeat(line('BEFORE')), printer.next(line('AFTER')), printer.next(line('NEVER'))];
      expect(answers.map((it) => it.major)).toEqual([READY, READY, ATTENTION]);
      expect(printer.read('PR2.txt')).toBe('BEFORE\nAFTER\n');
    });

    test('tape handler', () => {
      // The mount was the action after the boot.
      const tape = resumed('magnetic-tape', 'MT2', 4, { mount: 2 });
      const read = input(TapeOp.readBinary, 9);
      expect(tape.repeat(read).data.toArray()).toEqual([0o111111111111]);
      expect(tape.next(read).data.toArray()).toEqual([0o222222222222, 0o333333333333]);
    });

    test('disc, with its seek', () => {
      expect(resumed('disc', 'DS2', 3).next(input(StorageOp.read, 40)).data.toArray()).toEqual(
        Array(40).fill(0o123456701234),
      );
    });

    test('drum', () => {
      expect(resumed('drum', 'DR1', 2).repeat(input(StorageOp.read, 64)).data.toArray()).toEqual(
        Array(64).fill(0o765432107654),
      );
    });

    test('paper tape', () => {
      const tape = resumed('paper-tape', 'PT1', 2, { mounts: [{ name: 'PT1', path: join(FIXTURE, 'frames.ptp') }] });
      const read = input(PaperTapeOp.read, 1);
      // ABC and DEF, twelve bits to a frame.
      expect(tape.repeat(read).data.toArray()).toEqual([0o010101020103]);
      expect(tape.next(read).data.toArray()).toEqual([0o010401050106]);
      tape.next(output(PaperTapeOp.punchDouble, [0o010101020103]));
      expect(tape.read('PT1.ptp')).toBe('OLDABC');
    });

    test('typewriter', () => {
      const typewriter = resumed('typewriter', 'TY1', 1);
      expect(textOf(typewriter.next(input(TypewriterOp.read, 9)))[0]).toMatch(/^GRACE/);
      expect(typewriter.read('TY1.log')).toMatch(/^NAME ?GRACE\n/);
    });

    test('DATANET-30, still halted', () => {
      expect(resumed('datanet-30', 'DN1', 1).next(noData(StatusOp.request)).major).toBe(ATTENTION);
    });
  });

  test("a new boot reads a reader's leftover decks again from their first cards, or sets them aside", () => {
    const boot = (place, reread) =>
      deviceRig(startCardReader, { dir: place.out }).unit('CR2', { epoch: 3, begin: { reread } });
    const reader = boot(oldFolder(), true);
    const cards = [1, 2, 3, 4].flatMap(() => textOf(reader.connect(input(ReaderOp.readDecimal, 14))));
    expect(cards).toEqual(['ONE', 'TWO', 'THREE', 'FOUR']);
    const saved = boot(oldFolder(), false).begun.decks.map(({ path }) => readFileSync(path, 'utf8'));
    expect(saved.join(' ').trim().split(/\s+/)).toEqual(cards);
  });

  test('after a new boot the disc and the drum have their blocks', async () => {
    const place = oldFolder({
      disc: 'unit DS2\nseek disc 1, track 1, zone 1, segment 6 then read 120 words\nexpect data 40 * 000000000000 40 * 123456701234 40 * 000000000000',
      drum: 'unit DR1\nseek address 1000 then read\nexpect data 64 * 765432107654',
    });
    for (const script of ['disc', 'drum']) {
      expect(await place.gecos('device', '--quiet', '--out', place.out, script)).toMatchObject({ code: 0, stderr: '' });
    }
  });

  const copies = (...inputs) =>
    [
      '$ SNUMB AGAIN',
      '$ IDENT TEST',
      ...inputs.flatMap((it) => ['$ CONVER', `$ ${it}`, '$ PRINT OT']),
      '$ ENDJOB',
    ].join('\n');

  test('a new run reads the reel, the punched deck and the paper tape, and keeps the accounts', async () => {
    const place = oldFolder({ 'a.job': copies('TAPE IN,X1D,,00168', 'READ IN', 'PPTR IN') });
    const mounts = ['--mount', 'CR2=out/earlier/CP1.1.deck', '--mount', 'PT1=out/earlier/PT1.1.ptp'];
    expect((await place.run([...mounts, 'a.job'])).code).toBe(0);
    expect(place.read('PR2.txt').replaceAll('\f', '')).toBe(CARDS.repeat(3));
    expect([place.read('earlier/PR2.1.txt'), place.read('earlier/CP1.2.deck')]).toEqual(['BEFORE\n', 'BEFORE\n']);
    const { stdout } = await place.gecos('accounting', 'out/reels/ACCT1.tap');
    expect(stdout).toMatch(
      new RegExp(
        `input +00068 15 control cards, 2 data cards\n.*00068 NORMAL, activities 4, .*FIXTURE,FORMAT ${format}\n`,
      ),
    );
    const reel = jsonLines((await place.gecos('tape', '--json', 'out/reels/HALF1.tap')).stdout);
    expect(reel.map((it) => it.words)).toEqual([1, 2]);
  });

  test.each(['PR1.record0', 'MT3.record1', 'DS1.disc', 'DR1.drum'])(
    '%s of a later format is refused, and left as it is',
    async (name) => {
      const place = oldFolder({ 'a.job': copies('TAPE IN,X1D,,00168') });
      const path = join(place.out, 'devices', name);
      const later = readFileSync(path);
      later.writeUInt32LE(99, 4);
      // Two copies of one commit that differ only in their versions are taken for damage.
      if (name.includes('record')) later.fill(0x5a, 8, 26);
      writeFileSync(path, later);
      const { code, stderr } = await place.run(['a.job']);
      expect(stderr).toContain(`${name}: written in format 99 by a later gecos; use that, or another folder`);
      expect(code).toBe(3);
      expect(readFileSync(path).equals(later)).toBe(true);
    },
  );
});
