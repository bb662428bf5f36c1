// The bytecode that the loader starts from. It is what V8 has compiled by the end of one job and of one service's start:
// the bytecode of every function would take longer to load than the few others that a run needs take to compile.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const LONGEST_REHEARSAL_MS = 120_000;

/** Does as the loader does, and adds to the cache. Its first argument is the loader's path, as the command expects. */
const REHEARSAL = `const [filename, cache] = ['command.js', 'command.cache'].map((it) => path.join(process.argv[1], '..', it));
const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const script = new vm.Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData });
process.on('exit', () => fs.writeFileSync(cache, script.createCachedData()));
process.execArgv = [];
v8.setFlagsFromString = () => {};
script.runInThisContext()(require, url.pathToFileURL(process.argv[1]).href);`;

/** A build may have no nats-server. This one only greets a service, and ends it once it has subscribed. */
const WITH_SERVER = `const server = net.createServer((socket) => {
  socket.write('INFO {"version":"2.9.0","max_payload":1048576}\\r\\n');
  socket.on('data', (text) => (text.includes('SUB ') ? process.exit() : text.includes('PING') && socket.write('PONG\\r\\n')));
});
server.listen(0, '127.0.0.1', () => {
  process.env.NATS_URL = '127.0.0.1:' + server.address().port;
  ${REHEARSAL}
});`;

export function writeBytecode(bundleFolder: string, deck: string): void {
  const cwd = mkdtempSync(join(tmpdir(), 'gecos-build-'));
  const rehearse = (code: string, ...words: string[]): void => {
    const args = ['--input-type=commonjs', '--eval', code, join(bundleFolder, 'gecos.js'), ...words];
    // V8 takes a cache only under the flags that it was made with, so none is passed, and the command may set none.
    execFileSync(process.execPath, args, { cwd, env: {}, stdio: 'pipe', timeout: LONGEST_REHEARSAL_MS });
  };
  try {
    rehearse(REHEARSAL, 'run', deck);
    rehearse(WITH_SERVER, 'service', 'printer');
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
