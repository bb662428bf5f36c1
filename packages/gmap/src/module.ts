// The object module of an assembly: its text with the relocation of each half word, its exports and its externals.

import { HALF_MASK } from '@gecos/ge600';
import { type Export, type External, MAIN_NAME, type ObjectModule, type Relocation } from '@gecos/loader';
import { SourceError } from './errors.ts';
import type { Pass } from './pass.ts';
import { bareName } from './symbols.ts';
import { type Base, BLANK_COMMON, baseOf, blockBase, isBlock, PROGRAM, type RelocatableWord } from './value.ts';

export interface PlacedWord extends RelocatableWord {
  address: number;
  base: Base | undefined;
  line: number;
}

function externalsOf({ symbols, counters, isRelocatable }: Pass): External[] {
  const externals: External[] = [];
  if (!isRelocatable) return externals;
  for (const [name, { source }] of symbols.imports()) externals.push({ kind: 'import', name, card: source.line });
  for (const { base, end = 0, alignment } of counters.blocks) {
    if (base === BLANK_COMMON) continue;
    externals.push({ kind: 'block', name: base.slice(1, -1), length: end, isAligned: alignment > 2 });
  }
  return externals;
}

/** Returns a function that gives the loader's name for a base. */
export function relocationsBy(externals: readonly External[]): (base: Base | undefined) => Relocation {
  const relocations = new Map<Base | undefined, Relocation>([
    [PROGRAM, 'program'],
    [BLANK_COMMON, 'common'],
  ]);
  for (const [external, { kind, name }] of externals.entries())
    relocations.set(kind === 'block' ? blockBase(name) : name, { external });
  return (base) => relocations.get(base) ?? 'absolute';
}

/** `start` is END's operand, if it has one. */
export function moduleOf(pass: Pass, words: readonly PlacedWord[], start: number | undefined): ObjectModule {
  const { counters, isRelocatable } = pass;
  const externals = externalsOf(pass);
  const relocationOf = relocationsBy(externals);
  const text = words.map(({ address, base, word, upper, lower, line }) => {
    const area = relocationOf(base);
    const block = typeof area === 'object' ? { block: area.external } : undefined;
    return { address, ...block, word, upper: relocationOf(upper), lower: relocationOf(lower), card: line };
  });
  const exports = exportsOf(pass);
  const first = words.find(({ base }) => !isBlock(base))?.address;
  const mainStart = start ?? (isSubroutine(pass, first) ? undefined : first);
  return {
    name: mainStart === undefined ? pass.linkage.name : (pass.end?.name ?? MAIN_NAME),
    isAbsolute: !isRelocatable,
    isAligned: isRelocatable && counters.alignment > 2,
    length: isRelocatable ? counters.end + (counters.end % 2) : counters.end,
    blankCommon: counters.blocks.find(({ base }) => base === BLANK_COMMON)?.end ?? 0,
    exports,
    externals,
    text,
    start: mainStart,
  };
}

/** A source with no start on its END is a subroutine if it has a SYMDEF, or begins with a SAVE. */
function isSubroutine({ linkage, isLinked }: Pass, first: number | undefined): boolean {
  if (!isLinked) return false;
  const hasSymdef = [...linkage.exports.values()].some(({ isImplied }) => !isImplied);
  return hasSymdef || linkage.entries.some(({ address }) => Number(address.number) === first);
}

function exportsOf({ linkage, symbols, errors, isLinked, isRelocatable }: Pass): Export[] {
  const exports = new Map<string, Export>();
  for (const [key, { place, kind, isImplied }] of linkage.exports) {
    const name = bareName(key);
    const definition = symbols.definitions.get(key);
    // A program that runs alone needs no exports, so a wrong one does no harm.
    if (!definition && !isLinked) continue;
    errors.attempt(place, () => {
      if (!definition && !symbols.isTruncated)
        throw new SourceError(`SYMDEF names ${name || 'nothing'}, which is not defined; give it a label, or remove it`);
      const value = definition?.value;
      if (!value) return;
      const base = baseOf(value, name);
      if (isImplied && isBlock(base)) return;
      if (base !== undefined && base !== PROGRAM)
        throw new SourceError(`${name} is in common or is imported, so it cannot be exported; remove it from SYMDEF`);
      if (isLinked && exports.has(name)) throw new SourceError(`${name} is exported under two headings; rename one`);
      if (isLinked && (value.number > HALF_MASK || value.number < -HALF_MASK))
        throw new SourceError(`${name} is ${value.number}, and an export has 18 bits; remove it from SYMDEF`);
      const isFixed = isRelocatable && base === undefined;
      const bits = Number(value.number & BigInt(HALF_MASK));
      exports.set(name, { name, kind: isFixed ? 'absolute' : kind, value: bits, card: place.source.line });
    });
  }
  return [...exports.values()];
}
