// Bundles the panel's web page and the example decks that it offers. The page loads nothing from other hosts.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const SOURCES = ['page.tsx', 'page.css', 'index.html', 'icon.svg'].map((name) => `services/panel/src/page/${name}`);

/** Returns the paths of the source files in the bundle. */
export async function bundlePage(repository: string, folder: string): Promise<string[]> {
  const { metafile } = await build({
    absWorkingDir: repository,
    entryPoints: SOURCES,
    outdir: folder,
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome110', 'firefox115', 'safari16.4'],
    loader: { '.html': 'copy', '.svg': 'copy' },
    metafile: true,
    logLevel: 'warning',
  });
  const examples = join(repository, 'examples');
  const decks = readdirSync(examples, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.job'));
  const byName = decks.sort().map((name) => [name, readFileSync(join(examples, name), 'utf8')]);
  writeFileSync(join(folder, 'examples.json'), JSON.stringify(Object.fromEntries(byName)));
  return Object.keys(metafile.inputs);
}
