import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases } from '../../../test/support/damage.ts';
import { TelnetServer } from './telnet.ts';

const [SE, NOP, BRK, IP, SB, WILL, WONT, DO, DONT, IAC] = [240, 241, 243, 244, 250, 251, 252, 253, 254, 255];

const bytes = (...parts) =>
  Buffer.from(parts.flat().flatMap((it) => (typeof it === 'string' ? [...Buffer.from(it)] : it)));

/** Every event, with data a byte at a time. */
function eventsOf(...chunks) {
  const events = [];
  const reader = new TelnetServer({
    data: (data) => events.push(...data),
    interrupt: () => events.push('break'),
    terminal: (name) => events.push(name),
    reply: (reply) => events.push([...reply]),
  });
  for (const chunk of chunks) reader.read(chunk);
  return events;
}

test.each([
  ['a doubled IAC is data', [1, IAC, IAC, 2], [1, 255, 2]],
  ['BRK and IP are breaks, and NOP is nothing', [IAC, BRK, IAC, NOP, IAC, IP], ['break', 'break']],
  ['a request is refused once', [IAC, DO, 1, IAC, DO, 1], [[IAC, WONT, 1]]],
  ['an offer is refused once', [IAC, WILL, 255, IAC, WILL, 255], [[IAC, DONT, 255]]],
  ['a refusal is not answered', [IAC, WONT, 24, IAC, DONT, 1], []],
  ['every timing mark is answered', [IAC, DO, 6, IAC, DO, 6], Array(2).fill([IAC, WONT, 6])],
  ['a terminal type is sent for once', [IAC, WILL, 24, IAC, WILL, 24], [[IAC, SB, 24, 1, IAC, SE]]],
  ['a terminal type is read', [IAC, SB, 24, 0, 'GE-115', IAC, SE, 7], ['GE-115', 7]],
  ['an endless name is cut', [IAC, SB, 24, 0, 'A'.repeat(9999), IAC, SE], ['A'.repeat(40)]],
  ['another suboption is passed over', [IAC, SB, 31, 0, IAC, IAC, SE, 24, IAC, SE, 7], [7]],
  ['a command ends a suboption that was left open', [IAC, SB, 24, IAC, IP, 7], ['break', 7]],
])('%s', (_, parts, expected) => {
  expect(eventsOf(bytes(...parts))).toEqual(expected);
});

test('any bytes mean the same wherever they are split', () => {
  const byte = fc.oneof(fc.constantFrom(IAC, SB, SE, WILL, DO, IP, 24, 0), fc.constant(IAC), fc.nat(255));
  const property = fc.property(fc.array(fc.array(byte), { maxLength: 30 }), (chunks) => {
    expect(eventsOf(...chunks.map((it) => bytes(it)))).toEqual(eventsOf(bytes(chunks.flat())));
  });
  fc.assert(property, cases(500));
});

test('any data comes through whole, with its IACs doubled and commands among it', () => {
  const command = fc.constantFrom([], [IAC, NOP], [IAC, WONT, IAC], [IAC, SB, 31, IAC, IAC, SE, IAC, SE]);
  const property = fc.property(fc.array(fc.tuple(fc.oneof(fc.constant(IAC), fc.nat(255)), command)), (pairs) => {
    const sent = pairs.flatMap(([byte, after]) => [...(byte === IAC ? [IAC, IAC] : [byte]), ...after]);
    expect(eventsOf(bytes(sent))).toEqual(pairs.map(([byte]) => byte));
  });
  fc.assert(property, cases(200));
});
