// The panel's page, with the examples that it offers. It loads nothing from anywhere else.

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const SOURCES = ['page.tsx', 'page.css', 'index.html', 'icon.svg'].map((name) => `services/panel/src/page/${name}`);

/** Gives the files that went into it. */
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
