// Bundles the gecos command and the library with all their imports, so that the installed package has no dependencies.

import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { hashSources } from '../services/gecos/src/services/build-id.ts';
import { bundlePage } from './bundle-page.ts';

export const REPOSITORY = fileURLToPath(new URL('..', import.meta.url));

/** The CommonJS libraries in the bundle reach Node's own modules through `require`. */
const DEFINE_REQUIRE =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";

const SOURCES = 'services/gecos/src';

/** Replaces the folder's contents with the bundle, and returns the path of the command. */
export async function bundle(folder: string): Promise<string> {
  rmSync(folder, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: REPOSITORY,
    entryPoints: {
      gecos: `${SOURCES}/gecos.ts`,
      index: `${SOURCES}/library/index.ts`,
      bench: `${SOURCES}/library/bench.ts`,
    },
    outdir: folder,
    bundle: true,
    // A process loads only the command or the service that it runs.
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    define: { BUNDLED_BUILD_ID: JSON.stringify(hashSources(REPOSITORY)) },
    banner: { js: DEFINE_REQUIRE },
    // Identifiers are not minified, so that stack traces stay readable.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  const pageInputs = await bundlePage(REPOSITORY, join(folder, 'panel'));
  writeFileSync(join(folder, 'THIRD-PARTY-LICENSES.txt'), licenses([...Object.keys(metafile.inputs), ...pageInputs]));
  return join(folder, 'gecos.js');
}

/** Collects the licence texts of the bundled libraries, which must be distributed with their code. */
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
