import {
  counted,
  DRUM_GEOMETRY,
  discAddress,
  discGeometry,
  drumAddress,
  MAX_DISC_MODULES,
  octal,
  SPACES,
  type Space,
} from '@gecos/ge600';
import { UsageError } from '@gecos/installation';
import { seekAbsolute } from '@gecos/ios';
import { Argument, type Command } from 'commander';
import { numberText, parseWhole } from '../inputs/numbers.ts';
import type { UserTerminal } from '../terminal/terminal.ts';

const ADDRESS_DIGITS = 6;

const SPACE_NAMES: Record<Space, string> = { link: 'LINK', llink: 'LLINK', diagnostic: 'diagnostic block' };

const HELP = `
Numbers are decimal unless written 0o17. The manual's tables are in octal.

Examples:
  gecos seek disc link 0o1660
  gecos seek drum llink 3 4`;

type Unit = 'disc' | 'drum';

interface SeekOptions {
  modules?: string;
  json?: boolean;
  quiet?: boolean;
}

export function defineSeek(program: Command, terminal: UserTerminal): void {
  program
    .command('seek')
    .description('print the seek address of a block on a disc or a drum')
    .addArgument(new Argument('<unit>', 'a DSU200 or an MDS200').choices(['disc', 'drum']))
    .addArgument(new Argument('<space>', 'what the number counts').choices(SPACES))
    .argument('<n>', 'the LINK, LLINK or diagnostic block, from 0')
    .argument('[block]', 'the block within it', '0')
    .option('--modules <m>', `the disc's modules, of four discs each (default: ${MAX_DISC_MODULES})`)
    .option('--json', 'print an object')
    .option('--quiet', 'only check that the block exists: print nothing but errors')
    .addHelpText('after', HELP)
    .action((unit: Unit, space: Space, number: string, block: string, options: SeekOptions) => {
      terminal.mode = options;
      const { address, fields } = seek(unit, space, [number, block], options.modules);
      if (!terminal.wantsResult) return;
      const digits = octal(address, ADDRESS_DIGITS);
      const inWords = Object.entries(fields).map(([name, value]) => `${name} ${numberText(value)}`);
      const text = options.json
        ? JSON.stringify({ octal: digits, address, ...fields })
        : `${digits}  ${inWords.join(', ')}`;
      return terminal.result(`${text}\n`);
    });
}

function seek(
  unit: Unit,
  space: Space,
  [numberGiven, blockGiven]: [string, string],
  modulesGiven: string | undefined,
): { address: number; fields: Record<string, number> } {
  if (unit === 'drum' && modulesGiven !== undefined) throw new UsageError('a drum has no modules; leave out --modules');
  const modules = parseWhole('--modules', modulesGiven ?? `${MAX_DISC_MODULES}`, 1, MAX_DISC_MODULES);
  const geometry = unit === 'disc' ? discGeometry(modules) : DRUM_GEOMETRY;
  const name = SPACE_NAMES[space];
  const per = geometry.blocksPer[space];
  const where = unit === 'disc' ? ` on a disc of ${counted(modules, 'module')}` : ' on a drum';
  const number = parseWhole(name, numberGiven, 0, geometry.capacity[space] - 1, where);
  const block = parseWhole('block', blockGiven, 0, per - 1, ` in a ${unit}'s ${name}`);

  const found = seekAbsolute(geometry, space, number * per + block);
  if ('error' in found) throw new Error(`${name} ${number} is within the ${unit}, and has no address`);
  return { address: found.address, fields: (unit === 'disc' ? discAddress : drumAddress).unpack(found.address) };
}
