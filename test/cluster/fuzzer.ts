// Generates bad messages for the bus's subjects, from a seed.

import { chance, encodeMessage, MAX_MESSAGE_BYTES } from '@gecos/protocol';
import { TOUR, tourMachine } from '../support/tour.ts';

const NUMBERS = [0, 1, 2, 3, 5, 15, 63, 64, 4095, 65_536, 2 ** 18, 2 ** 31, 2 ** 32, 2 ** 36 - 1, 2 ** 53 - 1, -1, 0.5];
const TEXTS = [
  ...['', 'A', 'PR1', 'MT2', 'DN1', '__proto__', 'constructor', '\0', '\ud800', '\x1b[2J', 'a b\r\n', '*', '>'],
  ...['..', '../ESCAPE', '../../ESCAPE', 'X'.repeat(8192), 'AAAAAAAAAAAA', '////'.repeat(3000)],
];
const SHAPES = [null, true, [], {}, [[]], 'text', 7];

/**
 * Runs the jobs of tour.ts, and returns each subject that a service subscribes to, with its schema and sample messages.
 */
export function sampleSubjects() {
  const subjects = new Map();
  const rig = tourMachine({
    onBus: (bus) => ({
      publish: (topic, message) => bus.publish(topic, message),
      subscribe(topic, receive) {
        if (!subjects.has(topic.subject)) {
          const samples = [];
          subjects.set(topic.subject, { schema: topic.schema, samples });
          bus.subscribe(topic, (message) => samples.push(JSON.parse(`${Buffer.from(encodeMessage(message))}`)));
        }
        return bus.subscribe(topic, receive);
      },
    }),
  });
  rig.run(...TOUR);
  return subjects;
}

export function fuzzer(seed) {
  let draws = 0;
  const below = (limit) => Math.floor(chance(seed, ++draws) * limit);
  const pick = (items) => items[below(items.length)];

  const fitting = new Map();

  /** Generates a value that fits the schema, with edge cases in its fields. */
  const invent = (schema) => {
    const { type, shape, options, element, innerType, values, entries } = schema.def;
    if (type === 'object') return Object.fromEntries(Object.entries(shape).map(([key, it]) => [key, invent(it)]));
    if (type === 'union') return invent(pick(options));
    if (type === 'array') return Array.from({ length: below(3) }, () => invent(element));
    if (innerType) return below(2) ? invent(innerType) : undefined;
    const all = values ?? (entries && Object.values(entries)) ?? [...NUMBERS, ...TEXTS, ...SHAPES, false];
    if (!fitting.has(schema))
      fitting.set(
        schema,
        all.filter((value) => schema.safeParse(value).success),
      );
    return pick(fitting.get(schema));
  };

  /** Returns a copy of the message with one value replaced. */
  const mutate = (value) => {
    if (typeof value === 'number') return below(2) ? pick(NUMBERS) : below(2) ? below(64) : value + 2 ** below(36);
    if (typeof value === 'string') return pick(TEXTS);
    if (typeof value === 'boolean') return !value;
    if (!value || below(20) === 0) return pick(SHAPES);
    const key = pick(Object.keys(value).filter((it) => it !== 'v'));
    return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: mutate(value[key]) });
  };

  const sample = ({ schema, samples }) =>
    samples.length > 0 && below(4) ? pick(samples) : { v: 1, ...invent(schema) };

  return {
    /** Returns one message for each way of being malformed. Every schema rejects them all. */
    malformed(subject) {
      const message = sample(subject);
      const text = JSON.stringify(message);
      return [
        '',
        'null',
        text.slice(0, below(text.length)),
        Buffer.from(Array.from({ length: 100 }, () => below(256))),
        `{"v":1,"kind":${'['.repeat(20_000)}${']'.repeat(20_000)}}`,
        JSON.stringify({ ...message, v: pick([0, 2, '1', undefined]) }),
        text.padEnd(MAX_MESSAGE_BYTES + 1),
      ];
    },
    /** Returns a real or generated message with up to two values replaced. It may still pass the schema. */
    absurd(subject) {
      let message = sample(subject);
      for (let changes = below(3); changes > 0; changes--) message = mutate(message);
      return message;
    },
  };
}
