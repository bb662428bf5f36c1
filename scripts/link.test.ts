import { runInThisContext } from 'node:vm';
import { expect, test } from 'vitest';
import { link } from './link.ts';

const modulesOf = (texts) => Object.entries(texts).map(([path, text]) => ({ path, text }));

test('a module runs once, when it is first imported, and the rest come from require', () => {
  const heard = [];
  const modules = modulesOf({
    'main.js': 'import { say } from "host"; import { six as n } from "./a.js"; import "./b.js"; say(7 * n);',
    'a.js': 'import { say } from "host"; say("a"); var six = 6; export { six };',
    'b.js': 'import "./a.js";',
    'unused.js': 'import { say } from "host"; say("unused");',
  });
  runInThisContext(link(modules, 'main.js'))((name) => ({ host: { say: (it) => heard.push(it) } })[name]);
  expect(heard).toEqual(['a', 42]);
});

test.each(['count = 1', 'count++', '[, count = 1] = []', '({ a: [...count] } = {})', 'for (count of []);'])(
  'an export that changes by `%s` is refused',
  (change) => {
    const modules = modulesOf({ 'a.js': `var count = 0; function up() { ${change}; } export { count, up };` });
    expect(() => link(modules, 'a.js')).toThrow('count is exported and also assigned');
  },
);
