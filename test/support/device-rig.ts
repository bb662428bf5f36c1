// Runs one device service on a simulated bus and a real temporary folder. The test plays the processor and the IOC.

import { LocalBus, SimulatedClock, silentLog } from '@gecos/bus';
import { NO_WORDS, Words } from '@gecos/ge600';
import { diskFolder } from '@gecos/media/node';

import { commandTopic, controlTopic, reportTopic, statusTopic } from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import { onTestFinished } from 'vitest';
import { temporaryFolder } from './folders.ts';

export const noData = (opcode, count = 1) => ({ opcode, count, lengths: [], data: NO_WORDS });
export const input = (opcode, ...room) => ({ opcode, count: room.length, lengths: room, data: NO_WORDS });

/** Each record is a Words or an array of words. */
export function output(opcode, ...records) {
  const arrays = records.map((record) => (record instanceof Words ? record.toArray() : record));
  return { opcode, count: arrays.length, lengths: arrays.map((it) => it.length), data: Words.of(arrays.flat()) };
}

export function deviceRig(
  start,
  {
    site = undefined,
    mounts = [],
    faults = [],
    dir = temporaryFolder(),
    folder = diskFolder(dir),
    openFolder = () => folder,
  } = {},
) {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const context = { site: makeSite(site), bus, clock, log: silentLog };
  const boot = () => start(context, { folder: openFolder(), mounts, faults: { seed: 1, faults } });
  const statuses = [];
  const reports = [];
  bus.subscribe(statusTopic, (status) => statuses.push(status));
  bus.subscribe(reportTopic, (report) => report.kind === 'started' || reports.push(report));
  let service = boot();
  onTestFinished(() => service.stop());

  const send = (topic, message) => {
    bus.publish(topic, message);
    clock.advance(0);
  };

  return {
    dir,
    clock,
    bus,
    statuses,
    reports,
    /** Restarts the service, which loses its memory and recovers from its files. */
    restart(whileDown = () => {}) {
      service.stop();
      whileDown();
      service = boot();
    },
    /**
     * Boots a unit, and returns a handle that acts as its processor. `at` is machine time, which each answer advances.
     */
    unit(name, { epoch = 1, attended = false, begin = {} } = {}) {
      let connects = 0;
      let actions = 0;
      const handle = {
        at: 0,
        mount: 0,
        last: undefined,
        act(action) {
          const number = ++actions;
          send(controlTopic(name), { kind: 'action', epoch, number, at: handle.at, action });
          const { result } = reports.findLast((it) => it.unit === name && it.epoch === epoch && it.number === number);
          if (action.do === 'mount' && !result.error) handle.mount = number;
          if (action.do === 'unload') handle.mount = 0;
          return result;
        },
        /** Sends a command unchanged. Returns the answer, the `working` status, or undefined. */
        send(command) {
          const before = statuses.length;
          send(commandTopic(name), command);
          return statuses.slice(before).findLast((it) => it.unit === name && it.kind !== 'special');
        },
        connect(...orders) {
          handle.last = { unit: name, epoch, number: ++connects, issue: 0, at: handle.at, mount: handle.mount, orders };
          const answer = handle.send(handle.last);
          handle.at += answer?.micros ?? 0;
          return answer;
        },
        /** Returns the machine time of each special interrupt so far. */
        specials() {
          const heard = statuses.filter((it) => it.kind === 'special' && it.unit === name && it.epoch === epoch);
          return [...new Map(heard.map((it) => [it.number, it.at])).values()];
        },
      };
      handle.begun = handle.act({ do: 'begin', attended, ...begin });
      return handle;
    },
  };
}
