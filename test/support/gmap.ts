// Jobs that assemble and run a GMAP program.

import { job, machine } from './machine.ts';

/** The source's first line is line 4 of the deck. It is a string with ` | ` between lines, or an array of lines. */
export function gmapJob(snumb, source, ...cards) {
  const lines = typeof source === 'string' ? source.split('|').map((line) => line.replace(/^ | $/g, '')) : source;
  const hasExecute = cards.flat().some((card) => card.startsWith('$ EXECUTE'));
  return job(snumb, '$ GMAP NLSTOU', lines, hasExecute ? [] : '$ EXECUTE', ...cards);
}

/** Runs one program. `snapped(address)` is a word as its GESNAP or its dump last showed it, in octal. */
export function runGmap(source, cards = [], options = {}) {
  const rig = machine(options);
  const [report] = rig.run(gmapJob('1', source, cards));
  const listing = rig.lines('PR1');
  const words = new Map();
  for (const [, address, text] of listing.join('\n').matchAll(/^([0-7]{6})[ *] ((?:[0-7]{12} ?)+)$/gm)) {
    for (const [index, word] of text.split(' ').entries()) words.set(Number.parseInt(address, 8) + index, word);
  }
  const snapped = (address, count = 1) => Array.from({ length: count }, (_, n) => words.get(address + n));
  return { rig, report, listing, snapped };
}
