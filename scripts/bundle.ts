// The gecos command and the library, with all that they import, so that the installed package depends on nothing.

import { isAscii } from 'node:buffer';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';
import { bundlePage } from './bundle-page.ts';
import { writeBytecode } from './bytecode.ts';

export const REPOSITORY = fileURLToPath(new URL('..', import.meta.url));

/** The CommonJS libraries in the bundle reach Node's own modules through `require`. */
const DEFINE_REQUIRE =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";

const SOURCES = 'services/launcher/src';

/** Replaces the folder's contents with the bundle, and gives the path of the command. */
export async function bundle(folder: string): Promise<string> {
  rmSync(folder, { recursive: true, force: true });
  const make = async (options: BuildOptions): Promise<string[]> => {
    const { metafile } = await build({
      absWorkingDir: REPOSITORY,
      outdir: folder,
      bundle: true,
      platform: 'node',
      target: 'node20',
      // Names stay, for the sake of a stack trace.
      minifyWhitespace: true,
      minifySyntax: true,
      lineLimit: 200,
      legalComments: 'none',
      logLevel: 'warning',
      ...options,
      metafile: true,
    });
    return Object.keys(metafile.inputs);
  };
  const inputs = await Promise.all([
    make({ entryPoints: { gecos: `${SOURCES}/loader.ts` }, format: 'esm' }),
    // One function, which the loader calls. What is imported late is in it too, and is still run only when it is wanted.
    make({
      entryPoints: { command: `${SOURCES}/gecos.ts` },
      format: 'cjs',
      supported: { 'dynamic-import': false },
      define: { 'import.meta.url': 'loaderUrl' },
      banner: { js: "(function (require, loaderUrl) { 'use strict';" },
      footer: { js: '})' },
    }),
    make({
      entryPoints: { index: `${SOURCES}/library/index.ts`, bench: `${SOURCES}/library/bench.ts` },
      format: 'esm',
      splitting: true,
      banner: { js: DEFINE_REQUIRE },
    }),
    bundlePage(REPOSITORY, join(folder, 'panel')),
  ]);
  // The loader reads a byte for a character, which is quicker than decoding it.
  if (!isAscii(readFileSync(join(folder, 'command.js'))))
    throw new Error('a regular expression in the source is not ASCII');
  writeBytecode(folder, join(REPOSITORY, 'examples', 'cards-to-tape.job'));
  writeFileSync(join(folder, 'THIRD-PARTY-LICENSES.txt'), licenses(inputs.flat()));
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
