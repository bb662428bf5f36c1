import { LocalBus, SimulatedClock } from '@gecos/bus';
import { NO_WORDS, readAhead, storeExtract, Words } from '@gecos/ge600';
import { commandTopic, connectTopic, counterparityTopic, interruptTopic, statusTopic } from '@gecos/protocol';
import { DEFAULT_SITE, makeSite } from '@gecos/site';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startIoc } from './index.ts';

const LAL = 2048;
const half = (upper, lower) => upper * 2 ** 18 + lower;
const IOTD = (address, tally) => half(address, tally);
const IOTP = (address, tally) => half(address, 0o10000 + tally);
const TDCW = (address) => half(address, 0o20000);
const IONTP = (tally) => 0o30000 + tally;

/** Device 1 on channel 2, which is MT1. */
const MT1 = 0o000102000000;
const [READ, WRITE] = [0o050000000000 + MT1, 0o150000000000 + MT1];
const multi = (command, count) => command + 0o060000 + count;

function iocHarness({ model = 'C' } = {}) {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const heard = { commands: [], interrupts: [], warnings: [] };
  const log = { warn: (_fields, message) => heard.warnings.push(message) };
  const context = { site: makeSite({ ...DEFAULT_SITE, iocs: [{ model }] }), bus, clock, log };
  let ioc = startIoc(context);
  for (const unit of ['MT1', 'MT2', 'TY1']) bus.subscribe(commandTopic(unit), (it) => heard.commands.push(it));
  bus.subscribe(interruptTopic, (it) => heard.interrupts.push(it));
  const core = new Words(4096);
  const send = (topic, message) => {
    bus.publish(topic, message);
    clock.advance(0);
  };
  const identity = { unit: 'MT1', epoch: 1, number: 1 };
  return {
    ...heard,
    core,
    send,
    restart() {
      ioc.stop();
      ioc = startIoc(context);
    },
    /** The program has the 1,024 words from LAL, and its DCWs are at its word 0. */
    connect(primary, dcws = [0], { second = primary, operand = 0, ...rest } = {}) {
      core.setAll(LAL, dcws);
      const mailboxes = { primary, firstDcw: dcws[0], list: half(LAL + 1, (3 << 9) + 2), second, operand };
      const connect = { ...identity, issue: 0, at: 5, mount: 0, ioc: 0, turn: 0, mailboxes, ...rest };
      send(connectTopic, { readAhead: readAhead(core, mailboxes).extract, ...connect });
      return heard.commands.at(-1);
    },
    answer({ data = [], ...fields } = {}) {
      const ready = { order: 0, started: true, powerOff: false, major: 0, substatus: 0, residue: 0, characters: 0 };
      const rest = { lengths: [], micros: 7, specials: 0, data: Words.of(data) };
      send(statusTopic, { kind: 'answer', ...identity, ...ready, ...rest, ...fields });
      const ending = heard.interrupts.at(-1);
      if (ending) storeExtract(core, ending.stores);
      return ending;
    },
  };
}

test('a write gathers through all four kinds of DCW', () => {
  const ioc = iocHarness();
  ioc.core.setAll(LAL + 100, [1, 2, 3, 4, 5]);
  ioc.core.set(LAL + 50, IOTD(100, 1));
  const [order] = ioc.connect(WRITE, [IOTP(103, 2), IONTP(2), TDCW(50)]).orders;
  expect(order).toMatchObject({ opcode: 0o15, count: 1, lengths: [5] });
  expect(order.data.toArray()).toEqual([4, 5, 0, 0, 1]);
  expect(ioc.answer({ lengths: [5] })).toMatchObject({
    kind: 'termination',
    status1: 0o400002000000,
    status2: half(LAL + 101, 0),
    stores: { spans: [] },
  });
});

test('a short read scatters, and status word 2 tells where it stopped', () => {
  const ioc = iocHarness();
  ioc.connect(READ, [IOTP(200, 2), IONTP(1), IOTP(100, 5), IOTD(300, 9)]);
  const { status2 } = ioc.answer({ lengths: [6], data: [1, 2, 3, 4, 5, 6], characters: 4 });
  expect(ioc.core.view(LAL + 200, 3).toArray()).toEqual([1, 2, 0]);
  expect(ioc.core.view(LAL + 100, 4).toArray()).toEqual([4, 5, 6, 0]);
  // Four characters, a read, an IOTP, and two words left.
  expect(status2).toBe(half(LAL + 103, 0o450002));
});

test('each record of a multirecord read starts after an IOTD', () => {
  const ioc = iocHarness();
  const { orders } = ioc.connect(multi(READ, 3), [IOTP(100, 1), IOTD(110, 2), IOTD(120, 2), IOTD(130, 2)]);
  expect(orders).toEqual([{ opcode: 5, count: 3, lengths: [3, 2, 2], data: NO_WORDS }]);
  const { status1 } = ioc.answer({ lengths: [1, 2], data: [7, 8, 9], residue: 1, major: 4, substatus: 0o23 });
  expect([100, 110, 120, 121, 130].map((at) => ioc.core.get(LAL + at))).toEqual([7, 0, 8, 9, 0]);
  expect(status1).toBe(0o442302000001);
});

test('a command that the device refuses is an initiation interrupt', () => {
  const ioc = iocHarness();
  ioc.connect(0o440000020003 + MT1);
  expect(ioc.commands[0].orders).toMatchObject([{ opcode: 0o44, count: 3, lengths: [] }]);
  const ending = ioc.answer({ started: false, powerOff: true, major: 2, residue: 3 });
  expect(ending).toMatchObject({ kind: 'initiation', status1: 0o620000000003, status2: 0 });
});

test('a one-character record takes its character from the command', () => {
  expect(iocHarness().connect(0o150000101700 + MT1).orders).toMatchObject([{ opcode: 0o15, character: 0o17 }]);
});

test('a second command has its own list, and the status is of the last that was tried', () => {
  const ioc = iocHarness();
  const TY1 = 0o000117000000;
  ioc.core.set(LAL + 10, IOTD(200, 4));
  const second = { unit: 'TY1', second: 0o030000000000 + TY1, operand: half(LAL + 10, 0) };
  const { orders } = ioc.connect(0o130000000002 + TY1, [IOTD(100, 2)], second);
  expect(orders.map(({ opcode, lengths }) => [opcode, lengths])).toEqual([
    [0o13, [2]],
    [0o03, [4]],
  ]);
  expect(ioc.answer({ unit: 'TY1', order: 1, lengths: [1], data: [9] }).status2).toBe(half(LAL + 201, 0o040003));
  expect(ioc.core.get(LAL + 200)).toBe(9);
});

test.each([
  ['data past the upper limit', [IOTD(1020, 5)], 0o03],
  ['a transfer out of memory', [IOTP(100, 1), TDCW(1024)], 0o03],
  ['two transfers in a row', [IOTP(100, 1), TDCW(2), TDCW(0)], 0o02],
  ['a loop', [IOTP(100, 1), TDCW(0)], 0o04],
])('a list with %s never reaches the device', (_name, dcws, status) => {
  const ioc = iocHarness();
  ioc.connect(WRITE, dcws);
  expect(ioc.commands).toEqual([]);
  expect(ioc.interrupts).toMatchObject([{ kind: 'initiation', status1: 0o400001000001 + status * 0o10000 }]);
});

test('the records before a fault in the list are moved, and the fault is reported after them', () => {
  const ioc = iocHarness();
  expect(ioc.connect(multi(WRITE, 3), [IOTD(100, 1), IOTD(1023, 2)]).orders).toMatchObject([{ count: 1 }]);
  expect(ioc.answer({ lengths: [1] })).toMatchObject({ kind: 'termination', status1: 0o400003030002, residue: 2 });
});

test('a model B has no multirecord command', () => {
  const ioc = iocHarness({ model: 'B' });
  ioc.connect(multi(READ, 2), [IOTD(100, 1), IOTD(101, 1)]);
  expect(ioc.interrupts).toMatchObject([{ status1: 0o400001010002 }]);
});

test('a device or a channel that is not there is rejected', () => {
  const ioc = iocHarness();
  ioc.connect(0o050702000000, [IOTD(100, 1)]);
  ioc.connect(0o050116000000, [IOTD(100, 1)]);
  expect(ioc.interrupts.map((it) => it.status1)).toEqual([0o450200000001, 0o450200000001]);
});

test('a channel is busy for another connect, but not for a repeat or a later turn', () => {
  const ioc = iocHarness();
  const other = (turn) => ioc.connect(0o050202000000, [IOTD(100, 1)], { unit: 'MT2', turn });
  ioc.connect(READ, [IOTD(100, 1)], { turn: 4 });
  ioc.connect(READ, [IOTD(100, 1)], { turn: 4 });
  other(3);
  expect([ioc.commands.length, ioc.interrupts.length]).toEqual([2, 0]);
  other(4);
  expect(ioc.interrupts).toMatchObject([{ unit: 'MT2', status1: 0o500000000001 }]);
  expect(other(5).unit).toBe('MT2');
});

test('a status without its connect is dropped, and a repeat of the connect makes up for a restart', () => {
  const ioc = iocHarness();
  ioc.connect(READ, [IOTD(100, 1)]);
  ioc.restart();
  expect(ioc.answer({ lengths: [1], data: [3] })).toBeUndefined();
  ioc.connect(READ, [IOTD(100, 1)]);
  ioc.answer({ lengths: [1], data: [3] });
  ioc.answer({ lengths: [1], data: [3] });
  expect(ioc.interrupts).toHaveLength(1);
});

test('a special interrupt is passed on whatever the channel is doing', () => {
  const ioc = iocHarness();
  const special = { kind: 'special', unit: 'MT2', epoch: 1, number: 3, at: 99 };
  ioc.send(statusTopic, special);
  expect(ioc.interrupts).toEqual([special]);
});

test('a connect that gets a counterparity never reaches its unit, and its reissue does', () => {
  const ioc = iocHarness();
  ioc.send(counterparityTopic, { unit: 'MT1', epoch: 1, number: 1, issue: 0 });
  ioc.connect(READ, [IOTD(100, 1)]);
  ioc.connect(READ, [IOTD(100, 1)], { issue: 1 });
  expect(ioc.interrupts.map((it) => it.kind)).toEqual(['counterparity']);
  expect(ioc.commands).toMatchObject([{ issue: 1 }]);
});

test('an answer or a read-ahead that does not fit its connect is logged and dropped', () => {
  const ioc = iocHarness();
  ioc.connect(WRITE, [IOTD(100, 1)], { readAhead: { spans: [], words: NO_WORDS } });
  ioc.connect(READ, [IOTD(100, 1)]);
  for (const wrong of [
    { lengths: [2], data: [1, 2] },
    { lengths: [1] },
    { lengths: [1, 1] },
    { order: 1 },
    { residue: 2 },
  ]) {
    ioc.answer(wrong);
  }
  expect([ioc.warnings.length, ioc.interrupts.length]).toEqual([6, 0]);
});

test('whatever the DCWs, a read stores only within the limits', () => {
  const anyDcw = fc
    .tuple(fc.nat(1100), fc.nat(3), fc.nat(40))
    .map(([at, type, tally]) => half(at, type * 4096 + tally));
  const property = fc.property(
    fc.array(anyDcw, { minLength: 1, maxLength: 8 }),
    fc.integer({ min: 1, max: 3 }),
    (dcws, count) => {
      const ioc = iocHarness();
      const lengths = ioc.connect(multi(READ, count), dcws)?.orders[0].lengths ?? [];
      const { stores } = ioc.answer({ lengths, data: lengths.flatMap((length) => Array(length).fill(1)) });
      expect(stores.spans.filter(({ address, length }) => address < LAL || address + length > LAL + 1024)).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
