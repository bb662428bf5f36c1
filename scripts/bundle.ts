// The gecos command and the library, with all that they import, so that the installed package depends on nothing.

import { isAscii } from 'node:buffer';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { bundlePage } from './bundle-page.ts';
import { writeBytecode } from './bytecode.ts';
import { link } from './link.ts';

export const REPOSITORY = fileURLToPath(new URL('..', import.meta.url));

/** The CommonJS libraries in the bundle reach Node's own modules through `require`. */
const DEFINE_REQUIRE =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";

const SOURCES = 'services/launcher/src';

const OUTPUT = {
  platform: 'node',
  target: 'node20',
  // Names stay, for the sake of a stack trace.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: 'none',
  logLevel: 'warning',
} as const;

/** Replaces the folder's contents with the bundle, and gives the path of the command. */
export async function bundle(folder: string): Promise<string> {
  rmSync(folder, { recursive: true, force: true });
  const shared = {
    ...OUTPUT,
    absWorkingDir: REPOSITORY,
    outdir: folder,
    bundle: true,
    format: 'esm',
    metafile: true,
  } as const;
  const [command, library, page] = await Promise.all([
    build({
      ...shared,
      entryPoints: { command: `${SOURCES}/gecos.ts` },
      splitting: true,
      define: { 'import.meta.url': 'loaderUrl' },
      lineLimit: 0,
      minifyWhitespace: false,
      write: false,
    }),
    build({
      ...shared,
      entryPoints: { index: `${SOURCES}/library/index.ts`, bench: `${SOURCES}/library/bench.ts` },
      splitting: true,
      banner: { js: DEFINE_REQUIRE },
    }),
    bundlePage(REPOSITORY, join(folder, 'panel')),
    build({ ...shared, entryPoints: { gecos: `${SOURCES}/loader.ts` } }),
  ]);
  const { code } = await transform(link(command.outputFiles, 'command.js'), { ...OUTPUT, minifySyntax: false });
  // The loader reads a byte for a character, which is quicker than decoding it.
  if (!isAscii(Buffer.from(code))) throw new Error('a regular expression in the source is not ASCII');
  writeFileSync(join(folder, 'command.js'), code);
  writeBytecode(folder, join(REPOSITORY, 'examples', 'cards-to-tape.job'));
  const inputs = [command, library].flatMap(({ metafile }) => Object.keys(metafile.inputs));
  writeFileSync(join(folder, 'THIRD-PARTY-LICENSES.txt'), licenses([...inputs, ...page]));
  return join(folder, 'gecos.js');
}

/** The bundled libraries' licences ask that their text go wherever their code goes. */
function licenses(inputs: string[]): string {
  const libraries = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...libraries].sort().map((library) => {
    const read = (name: string): string => readFileSync(join(REPOSITORY, library, name), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const files = readdirSync(join(REPOSITORY, library)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [`==== ${name} ${version} (${license})\n`, ...files.map(read)].join('\n');
  });
  return notices.join('\n');
}
