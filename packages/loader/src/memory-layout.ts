// Where in memory each module and block goes.

import { CORE_BLOCK_WORDS, MAX_CORE_WORDS, octal } from '@gecos/ge600';
import type { Area, LinkError, LinkOptions, LoadedModule } from './linked-program.ts';
import { type ObjectModule, PREFIX_WORDS } from './object-module.ts';
import type { Selection } from './select.ts';

/** The words that stand for an undefined import, and abort the program. */
export const ABORT_WORDS = 2;

export interface MemoryLayout {
  modules: LoadedModule[];
  blocks: Map<string, Area>;
  blankCommon: Area;
  undefinedImports: Map<string, number>;
  end: number;
  errors: LinkError[];
}

export function layOut({ modules, undefinedNames }: Selection, options: LinkOptions): MemoryLayout {
  const { memoryWords, lowLoad, uses = [] } = options;
  const limit = memoryWords ?? MAX_CORE_WORDS;
  const absolutes = modules.map(({ module }) => module).filter(({ isAbsolute }) => isAbsolute);
  const isLone = modules.length === 1 && undefinedNames.length === 0;
  const isUpward = isLone || lowLoad !== undefined || memoryWords === undefined;
  const floor = roundUp(
    absolutes.reduce((most, { length }) => Math.max(most, length), PREFIX_WORDS),
    2,
  );
  let low = floor + (lowLoad ?? 0);
  let high = limit;
  let misfit = absolutes.find(({ length }) => length > limit);
  if (low > high) misfit ??= modules.at(0)?.module;

  const take = (length: number, owner: ObjectModule | undefined, isAligned = false, isLow = isUpward): number => {
    const multiple = isAligned ? 8 : 2;
    const address = isLow ? roundUp(low, multiple) : Math.floor((high - length) / multiple) * multiple;
    if (isLow) low = address + length;
    else high = address;
    if (low > high) misfit ??= owner ?? modules.at(-1)?.module;
    return address;
  };

  const loaded = modules.map(({ module, library }) => {
    return { module, library, base: module.isAbsolute ? 0 : take(module.length, module, module.isAligned) };
  });

  const wanted = new Map<string, { length: number; isAligned?: boolean; owner?: ObjectModule }>();
  const want = (name: string, length: number, isAligned?: boolean, owner?: ObjectModule): void => {
    const earlier = wanted.get(name);
    const longest = earlier && earlier.length >= length ? earlier : { length, owner };
    wanted.set(name, { ...longest, isAligned: isAligned || earlier?.isAligned });
  };
  for (const { name, length } of uses) if (length !== undefined) want(name, length);
  for (const { module } of modules)
    for (const it of module.externals) if (it.kind === 'block') want(it.name, it.length, it.isAligned, module);
  const blocks = new Map<string, Area>();
  for (const [name, { length, isAligned, owner }] of wanted)
    blocks.set(name, { address: take(length, owner, isAligned), length });

  const undefinedImports = new Map(undefinedNames.map((name) => [name, take(ABORT_WORDS, undefined)]));

  const length = modules.reduce((most, { module }) => Math.max(most, module.blankCommon), 0);
  const owner = modules.find(({ module }) => module.blankCommon === length)?.module;
  const address = length <= (lowLoad ?? 0) ? floor : take(length, owner, true, true);

  const errors = overlaps(absolutes);
  if (misfit) {
    const needed = Math.max(low + limit - high, floor);
    const wayOut = needed > MAX_CORE_WORDS ? 'no program can have that much' : '$ LIMITS can raise that';
    errors.push({
      module: misfit,
      kind: 'memory',
      message: `the program needs ${inK(needed)}, and has ${inK(limit)}; ${wayOut}`,
    });
  }
  const end = high < limit ? limit : low;
  return { modules: loaded, blocks, blankCommon: { address, length }, undefinedImports, end, errors };
}

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

const inK = (words: number): string => `${Math.ceil(words / CORE_BLOCK_WORDS)}K`;

function overlaps(absolutes: readonly ObjectModule[]): LinkError[] {
  const owners = new Map<number, ObjectModule>();
  return absolutes.flatMap((module) => {
    const text = module.text.filter(({ block }) => block === undefined);
    const clash = text.find(({ address }) => owners.has(address));
    const other = clash && owners.get(clash.address);
    for (const { address } of text) owners.set(address, module);
    if (!clash || !other) return [];
    const message = `address ${octal(clash.address, 6)} already holds a word of ${other.name}; check ORG`;
    return [{ module, card: clash.card, message }];
  });
}
