// Embedded campaigns on decks that are given as text, and a bug to plant in one of our devices.

import { runCampaign } from '@gecos/chaos';
import { statusTopic } from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import { SERVICES } from '../../services/gecos/src/services/table.ts';

/** The other options are those of a campaign. */
export function chaosOn(texts, { site = makeSite(), mounts = [], ...options } = {}) {
  const decks = texts.map((text, at) => ({ name: `deck${at + 1}.job`, read: () => [Buffer.from(text)] }));
  return runCampaign({
    ...{ services: SERVICES, firstSeed: 1, seeds: 1, workers: 1, interrupt: new AbortController().signal },
    ...options,
    decks: { decks, site, mounts, services: [] },
  });
}

/** Runs seeds until the report is as wanted, and returns it. So a test need not know which seed has which fault. */
export async function chaosUntil(isWanted, texts, options = {}) {
  const found = new AbortController();
  const onSeed = (report) => isWanted(report) && found.abort(report);
  return await chaosOn(texts, { ...options, seeds: 200, interrupt: found.signal, onSeed }).catch((reason) => {
    if (reason !== found.signal.reason) throw reason;
    return reason;
  });
}

export const firstFailure = async (texts, options) =>
  (await chaosUntil(({ failures }) => failures.length > 0, texts, options)).failures[0];

/** Our services, but a unit of this type forgets at an injected error that it has done the first half of its records. */
export function withWrongResidue(type) {
  const start = (context, setup, folder) => {
    const publish = (topic, message) => {
      const isStruck = topic.subject === statusTopic.subject && message.remark?.fault && message.residue > 0;
      const forgotten = isStruck && { residue: message.residue + message.lengths.length, lengths: [] };
      context.bus.publish(topic, { ...message, ...forgotten });
    };
    const subscribe = (topic, receive) => context.bus.subscribe(topic, receive);
    return SERVICES[type]({ ...context, bus: { publish, subscribe } }, setup, folder);
  };
  return { ...SERVICES, [type]: start };
}
