import { join } from 'node:path';
import { start } from '@gecos/gecos';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';
import { job } from '../support/machine.ts';

async function started(options) {
  const installation = await start(options);
  onTestFinished(() => installation.stop());
  return installation;
}

const copy = (card, cards) => job('1', '$ CONVER', card, '$ DATA IN', cards);

test('a result has the cards and the frames of its own run, each once though the punch is killed', async () => {
  const installation = await started({ faults: { faults: [{ target: 'card-punch', kind: 'kill' }] } });
  const nothing = { cards: { CP1: [] }, paperTape: { PT1: new Uint8Array() }, reels: {} };
  for (const cards of [['ONE', '', '~raw7777'], ['TWO']]) {
    const { jobs, paper, console, ...media } = await installation.run(copy('$ PUNCH OT', cards));
    expect(media).toEqual({ ...nothing, cards: { CP1: cards } });
  }
  for (const text of ['ONE', 'TWO']) {
    const { jobs, paper, console, ...media } = await installation.run(copy('$ PPTP OT', [text]));
    expect(media).toEqual({ ...nothing, paperTape: { PT1: new TextEncoder().encode(`${text}\r\n`) } });
  }
});

test('a result has each reel that was written, in the library or in a mounted file', async () => {
  function* write(slave) {
    yield* slave.io('T1', 'WTB', 'HELLO!');
    yield* slave.io('T1', 'WEF');
  }
  const mounts = [`MINE=${join(temporaryFolder(), 'mine.tap')},ring,7track`];
  const installation = await started({ programs: { WRITE: write }, mounts });
  for (const serial of ['00101', 'MINE']) {
    const { reels } = await installation.run(job('1', '$ PROGRAM WRITE', `$ TAPE T1,X1D,,${serial}`));
    expect(reels).toEqual({
      [serial]: [{ type: 'record', words: [0o302543434677], text: 'HELLO!', error: false }, { type: 'mark' }],
    });
  }
});
