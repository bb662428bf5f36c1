import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { mountText, parseMount, UsageError } from '@gecos/installation';
import { natsAccess } from '@gecos/installation/node';
import { makeSite, siteText } from '@gecos/site';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { checkMounts } from './mounts.ts';
import { parseSpeed } from './numbers.ts';
import { siteAt } from './site-and-plan.ts';

describe('--mount', () => {
  function check(...texts) {
    const dir = temporaryFolder();
    for (const name of ['data', 'PR2.txt']) writeFileSync(join(dir, name), '');
    const mounts = texts.map((text) => parseMount(text.replace('@', `${dir}/`)));
    return () => checkMounts({ site: makeSite(), out: dir, mounts });
  }

  test("flags come off the end, in any order, and the rest is the file's name", () => {
    const mount = parseMount('mt1=a=b,ring,c.tap,7track,ring');
    expect(mount).toEqual({ name: 'MT1', path: 'a=b,ring,c.tap', ring: true, sevenTrack: true, cut: false });
    expect(parseMount(mountText(mount))).toEqual(mount);
    expect(parseMount('CR2=cut')).toMatchObject({ path: 'cut', cut: false });
  });

  test.each(['CR2', 'CR2=', '=data', 'CR2=,cut'])('%s is not NAME=FILE', (text) => {
    expect(() => parseMount(text)).toThrow('write NAME=FILE');
  });

  test('a reader takes decks, a handler or a serial takes a reel, and a reel with a ring may be new', () => {
    expect(check('CR2=@data,cut', 'CR2=@data', 'MT1=@data,7track', '00101=@data', 'OUT=@new.tap,ring')).not.toThrow();
  });

  test.each([
    [['PR2=@data'], 'a printer takes no file'],
    [['CR1=@data'], 'give the deck as an argument'],
    [['CR3=@data'], 'there is no unit CR3'],
    [['../X=@data'], "a reel's serial"],
    [['1234567890123=@data'], "a reel's serial"],
    [['CR2=@data,ring'], 'CR2 takes ,cut'],
    [['00101=@data,cut'], '00101 takes ,ring and ,7track'],
    [['00101=@data,rign'], ',rign is not one of'],
    [['00101=@data', '00101=@data'], 'mounted twice'],
    [['00101=@missing'], 'no such file or directory'],
    [['00101=@missing/new.tap,ring'], 'no such file or directory'],
    [['00101=@data/new.tap,ring'], 'not a directory'],
    [['CR2=@'], 'it is a folder'],
    [['CR2=/dev/null'], 'only a plain file'],
    [['CR2=@PR2.txt'], 'would move the file aside'],
  ])('%j is refused: %s', (texts, cause) => {
    expect(check(...texts)).toThrow(UsageError);
    expect(check(...texts)).toThrow(cause);
  });
});

describe('--speed', () => {
  test('is max, or a number that is decimal unless written 0o', () => {
    expect(['max', '1', '0.5', '017', '0o17'].map(parseSpeed)).toEqual(['max', 1, 0.5, 17, 15]);
  });

  test.each(['', '0', '-1', 'fast', '0o8', '0x10', '1e3', 'Infinity', '9'.repeat(400)])('is not %j', (text) => {
    expect(() => parseSpeed(text)).toThrow(UsageError);
  });
});

describe('--nats', () => {
  test('takes a list, with or without the scheme and the port', () => {
    expect(natsAccess({ url: 'nats://127.0.0.1:5000, localhost,[::1]:5001', token: 'T' })).toEqual({
      servers: ['127.0.0.1:5000', 'localhost:4222', '[::1]:5001'],
      tls: false,
      token: 'T',
    });
  });

  test('takes credentials and TLS from the URL', () => {
    expect(natsAccess({ url: 'nats://own@localhost', token: 'T' }).token).toBe('own');
    expect(natsAccess({ url: 'tls://ann:p%40ss@localhost', token: 'T' })).toEqual({
      servers: ['localhost:4222'],
      tls: true,
      user: 'ann',
      pass: 'p@ss',
    });
  });

  test.each(['', 'http://localhost', 'nats://', 'localhost,', 'nats://ann:secret@localhost:port'])(
    'refuses %j, and repeats no password',
    (url) => {
      expect(() => natsAccess({ url })).toThrow(/^(?!.*secret).*is not a NATS URL/);
    },
  );
});

describe('--site', () => {
  test('reads UTF-16 with a mark, CRLF and a closing Ctrl-Z', () => {
    const path = join(temporaryFolder(), 'room.yaml');
    writeFileSync(path, `\ufeff${siteText(makeSite()).replaceAll('\n', '\r\n')}\x1a`, 'utf16le');
    expect(siteAt(path)).toEqual(makeSite());
  });

  test('refuses a device, which may have no end', () => {
    expect(() => siteAt('/dev/null')).toThrow('not a site file');
  });
});
