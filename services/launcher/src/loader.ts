#!/usr/bin/env node
// What the shell starts. Compiling the command would take longer than a small job does, in every process of a cluster,
// so the build keeps V8's bytecode beside it. Another version of Node rejects that, and compiles the source as usual.

// An import would load all that each of these modules can lead to.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { fileURLToPath } = process.getBuiltinModule('node:url');
const { Script } = process.getBuiltinModule('node:vm');

const [filename, cache] = ['command.js', 'command.cache'].map((name) => fileURLToPath(new URL(name, import.meta.url)));
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;

new Script(readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext()(
  createRequire(filename),
  import.meta.url,
);
