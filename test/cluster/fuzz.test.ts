// Bad messages over a real server. GECOS_FUZZ_SEED picks other ones.

import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { MAX_MESSAGE_BYTES } from '@gecos/protocol';
import { expect, onTestFinished, test } from 'vitest';
import { jsonLines, sandbox } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';
import { fuzzer, sampleSubjects } from './fuzzer.ts';

const SEED = Number(process.env.GECOS_FUZZ_SEED ?? 1);
const CARDS = sampleCards(100);

const ROUNDS = 100;

/** Any well-formed message on these is an order to do harm. */
const ORDERS = /^processor\.stop$|fault/;

const isDeath = ({ level }) => level === 'fatal';

/** The server lets through what is too long for the services. */
const room = () => sandbox({ 'a.job': sampleJob(CARDS), 'nats.conf': 'max_payload: 2MB' });

async function target(place = room()) {
  const server = await natsServer('--config', join(place.dir, 'nats.conf'));
  const up = await place.up(['--nats', server.url]);
  const socket = connect(server.port, '127.0.0.1').setEncoding('latin1');
  onTestFinished(() => void socket.destroy());
  socket.on('data', (text) => text.includes('PING') && socket.write('PONG\r\n')).on('error', () => {});
  socket.write('CONNECT {"verbose":false}\r\n');
  const send = (subject, body) => {
    const head = `PUB gecos.default.${subject} ${Buffer.byteLength(body)}\r\n`;
    socket.write(Buffer.concat([head, body, '\r\n'].map((part) => Buffer.from(part))));
  };
  const log = () => jsonLines(place.read('services.log').replace(/[^\n]*$/, ''));
  const deaths = () => log().filter(isDeath);
  return {
    up,
    send,
    log,
    deaths,
    /** Waits until every service has read all that was sent: each logs a last message that is too long. */
    async drain(subjects) {
      const before = log().length;
      for (const subject of subjects) send(subject, ' '.repeat(MAX_MESSAGE_BYTES + 1));
      await until(() => {
        const lines = log().slice(before);
        const read = new Set(lines.flatMap((it) => (it.cause?.startsWith('longer') ? it.subject : [])));
        return lines.some(isDeath) || subjects.every((subject) => read.has(subject));
      });
      expect(deaths()).toEqual([]);
    },
    async expectJobRuns() {
      expect(await place.submit(['a.job']).ended).toMatchObject({ code: 0 });
      expect(printedLines(place.read('PR2.txt'))).toEqual(CARDS);
    },
  };
}

test(`malformed, oversized and wrong-version messages are each logged and dropped (seed ${SEED})`, async () => {
  const subjects = sampleSubjects();
  const { up, send, log, deaths, expectJobRuns } = await target();
  const { malformed } = fuzzer(SEED);
  for (const [name, subject] of subjects) {
    const messages = malformed(subject);
    for (const message of messages) send(name, message);
    const dropped = () => log().filter((it) => it.subject === name && it.msg === 'dropped a bad message');
    await until(() => deaths().length > 0 || dropped().length >= messages.length);
  }
  await expectJobRuns();
  expect(deaths()).toEqual([]);
  expect((await up.stop()).code).toBe(0);
});

test(`absurd messages kill no service and name no file outside, and a job then runs right (seed ${SEED})`, async () => {
  const subjects = [...sampleSubjects()].filter(([name]) => !ORDERS.test(name));
  const { absurd } = fuzzer(SEED);
  const place = room();
  // They claim to be of the first boot, each newer than the last. A later epoch would be a rival's rightful claim.
  const assail = async ({ send, drain }) => {
    for (let number = 1; number <= ROUNDS; number++) {
      for (const [name, subject] of subjects) {
        const message = { ...absurd(subject), epoch: 1, refused: 9, number: 100 + number };
        send(name, JSON.stringify({ ...message, question: message.question && { ...message.question, epoch: 1 } }));
      }
    }
    await drain(subjects.map(([name]) => name));
  };

  // The units take these for the processor's own, and carry them out. Only a new boot takes the units back.
  const first = await target(place);
  const mount = { do: 'mount', reel: '../../ESCAPE', fresh: false };
  first.send('unit.MT1.control', JSON.stringify({ v: 1, kind: 'action', epoch: 1, number: 50, at: 0, action: mount }));
  // One sound command shows that forged ones get through. Which of the absurd ones print is a matter of chance.
  const { samples } = new Map(subjects).get('unit.PR2.command');
  const print = samples.find(({ orders }) => orders[0].data);
  first.send('unit.PR2.command', JSON.stringify({ ...print, epoch: 1, number: 50, answered: undefined }));
  await until(() => place.read('PR2.txt'));
  await assail(first);
  expect(first.log()).toContainEqual(expect.objectContaining({ cause: expect.stringMatching(/^action\.reel: /) }));
  await first.up.stop('SIGKILL');
  await until(() => place.processes().every((line) => line.includes('nats.conf')));

  const second = await target(place);
  await assail(second);
  await second.expectJobRuns();
  expect(await second.up.stop()).toMatchObject({ code: 0, stderr: expect.not.stringContaining('starting it again') });
  expect(readdirSync(place.dir).sort()).toEqual(['a.job', 'nats.conf', 'out']);
  expect(readdirSync(place.out, { recursive: true }).join()).not.toContain('ESCAPE');
});
