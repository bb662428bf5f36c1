// Terminal users who call the DATANET-30 over real sockets, for the tests and the echo benchmark.

import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_SITE } from '@gecos/site';

export const ECHO_JOB = '$ SNUMB ECHO\n$ IDENT A,B\n$ PROGRAM ECHO\n$ ENDJOB\n';

export const THREE_DATANETS = JSON.stringify({
  subsystems: [
    ...DEFAULT_SITE.subsystems,
    ...[2, 3].map((n) => ({ type: 'datanet-30', channels: [{ channel: 11 + n }], units: [{ name: `DN${n}` }] })),
  ],
});

/**
 * A line-based client over a pair of streams. `expect` waits for a match, and consumes and returns the text up to its
 * end.
 */
export function lineClient(from, to) {
  let heard = '';
  let wake = () => {};
  from.setEncoding('latin1').on('error', () => {});
  from.on('data', (text) => {
    heard += text.replace(/\xff[\xfb-\xfe]./gs, '');
    wake();
  });
  const closed = new Promise((resolve) => from.on('close', resolve)).then(() => {
    wake();
    return heard;
  });
  return {
    closed,
    say: (line) => to.write(`${line}\r\n`),
    async expect(pattern) {
      while (!pattern.test(heard)) {
        if (from.closed) throw new Error(`hung up before ${pattern}, after ${JSON.stringify(heard)}`);
        await new Promise((resolve) => {
          wake = resolve;
        });
      }
      const match = pattern.exec(heard);
      const text = heard.slice(0, match.index + match[0].length);
      heard = heard.slice(text.length);
      return text;
    },
  };
}

export async function connectCaller(port) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  await once(socket, 'connect');
  return { ...lineClient(socket, socket), socket };
}

export async function call(port, station, program) {
  const caller = await connectCaller(port);
  await caller.expect(/STATION ID - /);
  caller.say(station);
  await caller.expect(/PROGRAM NAME - /);
  caller.say(program);
  return caller;
}

/** Connects `count` stations, named 10, 11 and so on, and waits until ECHO has greeted each. */
export function callEcho(port, count) {
  return Promise.all(
    Array.from({ length: count }, async (_, at) => {
      const station = (36 + at).toString(36).toUpperCase();
      const caller = await call(port, station, 'ECHO');
      await caller.expect(/ECHO IS READY\r\n/);
      return { ...caller, station };
    }),
  );
}

/** Sends lines to ECHO. Returns each line as sent and as received, with its round trip in milliseconds. */
export async function echoLines(caller, lines, pauseMs = 0) {
  const echoes = [];
  for (let n = 1; n <= lines; n++) {
    if (pauseMs) await sleep(pauseMs);
    const sent = `STATION ${caller.station} LINE ${n}`;
    const startMs = performance.now();
    caller.say(sent);
    const received = (await caller.expect(/\r\n/)).trimEnd();
    echoes.push({ sent, received, ms: performance.now() - startMs });
  }
  return echoes;
}
