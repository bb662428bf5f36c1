// The bytecode that the loader starts from. It is what V8 has compiled by the end of one job: the bytecode of every
// function would take longer to load than the few others that a run needs take to compile.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Does as the loader does. Its first argument is the loader's path, which is where the command expects it. */
const REHEARSAL = `const beside = (name) => path.join(process.argv[1], '..', name);
const script = new vm.Script(fs.readFileSync(beside('command.js'), 'latin1'), { filename: beside('command.js') });
process.on('exit', () => fs.writeFileSync(beside('command.cache'), script.createCachedData()));
process.execArgv = [];
script.runInThisContext()(require, url.pathToFileURL(process.argv[1]).href);`;

export function writeBytecode(bundleFolder: string, deck: string): void {
  const cwd = mkdtempSync(join(tmpdir(), 'gecos-build-'));
  const args = ['--input-type=commonjs', '--eval', REHEARSAL, join(bundleFolder, 'gecos.js'), 'run', deck];
  try {
    // V8 takes a cache only under the flags that it was made with.
    execFileSync(process.execPath, args, { cwd, env: {}, stdio: 'pipe' });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
