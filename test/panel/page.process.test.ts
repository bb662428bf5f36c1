import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, inject, test } from 'vitest';

test("the page's script loads without Node's globals, and stops only where it wants a document to draw in", () => {
  const script = readFileSync(join(dirname(inject('gecos')), 'panel', 'page.js'), 'utf8');
  expect(() => runInNewContext(script, { setTimeout })).toThrow('document is not defined');
});
