// A client follows its decks through a restart of the processor, and through a cold boot.

import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { JobTracker, NO_OUTPUT, outcomeOf, submitDecks } from '@gecos/client';
import { CHUNK_BYTES, injectQuery, newsTopic, paperQuery, stackQuery } from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import { expect, onTestFinished, test } from 'vitest';
import { startEmbedded } from '../../services/gecos/src/services/embedded.ts';
import { temporaryFolder } from '../support/folders.ts';
import { cardsOf, copyJob, snumbs } from './support.ts';

function installation() {
  const out = temporaryFolder();
  const setup = { site: makeSite(), out, mounts: [], speed: 'max', fsync: false, journal: true };
  const embedded = { ...startEmbedded(setup, () => {}), pollMs: 1000 };
  onTestFinished(() => embedded.close());
  const heard = { paper: '', console: '', errors: [] };
  const output = {
    ...NO_OUTPUT,
    wantsPaper: true,
    async paper(text) {
      heard.paper += text;
    },
    console(text) {
      heard.console += text;
    },
    error: (message) => heard.errors.push(message),
  };
  let kills = 0;
  let held = (_topic, _message) => false;
  // The client's own messages are lost while it is held up, as if it were suspended.
  const bus = {
    subscribe: (topic, receive) => embedded.bus.subscribe(topic, receive),
    publish: (topic, message) => held(topic, message) || embedded.bus.publish(topic, message),
  };
  return {
    ...embedded,
    out,
    kills: () => kills,
    /** From the client's first message that matches, calls `act`, and drops all such messages for a minute. */
    holdUp(query, matches, act) {
      let untilMs = 0;
      held = ({ subject }, { question }) => {
        if (subject !== query.topic.subject || !matches(question)) return false;
        if (!untilMs) act();
        untilMs ||= embedded.clock.now() + 60_000;
        return embedded.clock.now() < untilMs;
      };
    },
    /** Kills the processor, and removes these files of the folder while it is dead. */
    kill(...files) {
      const { stop } = embedded.service('processor');
      embedded.service('processor').stop = () => {
        stop();
        kills++;
        for (const file of files) rmSync(join(out, file), { recursive: true });
      };
      const question = {
        id: `kill-${Math.round(embedded.clock.now())}`,
        fault: { target: 'processor', kind: 'kill' },
        seed: 0,
      };
      embedded.bus.publish(injectQuery.topic, { client: 'killer', number: 1, question });
    },
    /** Calls `act` once, when the job comes to this state. */
    when(snumb, state, act) {
      const cancel = embedded.bus.subscribe(newsTopic, ({ job }) => {
        if (job?.snumb !== snumb || job.state !== state) return;
        cancel();
        act();
      });
    },
    async submit(...texts) {
      const decks = texts.map((it, at) => ({ name: `${at + 1}.job`, read: () => [Buffer.from(it)] }));
      const tracker = new JobTracker(embedded.client, decks);
      const submission = { decks, cut: false, output, interrupt: new AbortController().signal };
      const error = await embedded
        .drive(submitDecks({ ...embedded, bus }, tracker, submission, embedded))
        .catch((it) => it);
      const { summary, exitCode } = outcomeOf(tracker, error);
      const outcomes = summary.jobs.map(({ outcome, abort }) => abort ?? outcome);
      return {
        ...heard,
        cards: heard.paper.match(/\w+ CARD \d+/g) ?? [],
        outcomes,
        exitCode,
        failure: summary.failure,
      };
    },
  };
}

const JOBS = snumbs(4);
const DECK = JOBS.map((snumb) => copyJob(snumb, 100)).join('');

test('each line of paper and of the console comes once, though the processor is killed in every job', async () => {
  const rig = installation();
  for (const snumb of JOBS) rig.when(snumb, 'running', () => rig.kill());
  const { cards, console, exitCode } = await rig.submit(DECK);
  expect({ cards, exitCode }).toEqual({ cards: JOBS.flatMap((it) => cardsOf(it, 100)), exitCode: 0 });
  expect(console).toBe(readFileSync(join(rig.out, 'TY1.log'), 'utf8'));
  expect(rig.kills()).toBe(4);
});

test('after a cold boot the decks are followed by their ids, and the job that had started is an abort', async () => {
  const rig = installation();
  rig.when('J2', 'running', () => rig.kill('processor/journal'));
  const { cards, outcomes, errors, exitCode, console } = await rig.submit(DECK, copyJob('LAST'));
  expect({ outcomes, exitCode }).toEqual({ outcomes: ['normal', 'CB', 'normal', 'normal', 'normal'], exitCode: 1 });
  expect(cards.filter((it) => !/^J[12] /.test(it))).toEqual([
    ...cardsOf('J3', 100),
    ...cardsOf('J4', 100),
    'LAST CARD 1',
  ]);
  expect(errors).toEqual([expect.stringMatching(/^1.job:107: abort CB: .* earlier.J2/)]);
  expect(console.endsWith(readFileSync(join(rig.out, 'TY1.log'), 'utf8'))).toBe(true);
});

test('paper that a cold boot has moved before it was fetched is still shown', async () => {
  const rig = installation();
  rig.holdUp(
    paperQuery('PR2'),
    () => true,
    () => rig.kill('processor/journal'),
  );
  const { cards, exitCode } = await rig.submit(copyJob('A', 3));
  expect({ cards, exitCode }).toEqual({ cards: cardsOf('A', 3), exitCode: 0 });
  expect(readFileSync(join(rig.out, 'PR2.txt'), 'utf8')).toBe('');
});

test('paper that the printer can no longer find is named, and no other is shown in its place', async () => {
  const rig = installation();
  rig.holdUp(
    paperQuery('PR2'),
    () => true,
    () => {
      rig.kill('processor/journal');
      rig.clock.after(30_000, () => rmSync(join(rig.out, 'earlier/PR2.1.txt')));
    },
  );
  const { cards, exitCode, failure } = await rig.submit(copyJob('A', 3));
  expect({ cards, exitCode, failure }).toEqual({
    cards: [],
    exitCode: 3,
    failure:
      'the paper of job A cannot be read: PR2 no longer has that of boot 1; its file in earlier/ may have been removed or changed',
  });
});

test('decks that a cold boot sets aside end the wait, with the cause', async () => {
  const rig = installation();
  rig.when('J2', 'running', () => rig.kill('processor'));
  const { exitCode, failure } = await rig.submit(DECK, copyJob('LAST'));
  expect(exitCode).toBe(3);
  expect(failure).toMatch(
    /^1.job: a cold boot has set .* aside; see earlier.*; 2.job: a cold boot has set the deck aside/,
  );
});

test('a deck that is half sent at a cold boot is refused, with the cause', async () => {
  const rig = installation();
  rig.holdUp(
    stackQuery('CR1'),
    ({ offset }) => offset > 0,
    () => rig.kill('processor/journal'),
  );
  const { exitCode, failure } = await rig.submit(copyJob('BIG', CHUNK_BYTES / 4));
  expect({ exitCode, failure }).toEqual({
    exitCode: 3,
    failure: '1.job: a cold boot came while the deck was half sent; submit it again',
  });
});
