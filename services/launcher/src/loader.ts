#!/usr/bin/env node
// What the shell starts. Compiling the command would take longer than a small job does, in every process of a cluster,
// so the build keeps V8's bytecode beside it. Another version of Node rejects that, and compiles the source as usual.

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const [filename, cache] = ['command.js', 'command.cache'].map((name) => fileURLToPath(new URL(name, import.meta.url)));
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;

new Script(readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext()(
  createRequire(filename),
  import.meta.url,
);
