// The command's ES modules as one script, since V8 keeps bytecode only for a script. Each becomes a function that is
// run when it is first imported.
//
// esbuild can do that too, but it assigns each constant late. V8 then takes none of them for a constant, and every table
// and field of a word is looked up again in the innermost loops.

import { basename } from 'node:path';
import type { OutputFile } from 'esbuild';
import { type ImportDeclaration, type ModuleExportName, type Node, type Program, parseSync, Visitor } from 'oxc-parser';

/** Gives a function of `require` and the loader's URL. */
export function link(modules: readonly OutputFile[], entry: string): string {
  const functions = modules.map(({ path, text }) => `'./${basename(path)}': () => { ${bodyOf(path, text)} }`);
  return `(function (require, loaderUrl) { 'use strict';
    const __modules = { ${functions.join(',\n')} }, __loaded = {};
    const __load = (name) => (name in __modules ? (__loaded[name] ??= __modules[name]()) : require(name));
    const __import = async (name) => __load(name);
    __load('./${entry}');
  })`;
}

function bodyOf(path: string, text: string): string {
  const { program } = parseSync(path, text);
  checkExports(program);
  const imports: string[] = [];
  const statements: string[] = [];
  const exports: string[] = [];
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') imports.push(constantsOf(node));
    else if (node.type !== 'ExportNamedDeclaration') statements.push(text.slice(node.start, node.end));
    else exports.push(...node.specifiers.map(({ exported, local }) => `${keyOf(exported)}: ${keyOf(local)}`));
  }
  const code = statements.join('\n').replaceAll('import("./', '__import("./');
  return `${imports.join('\n')}\n${code}\nreturn { ${exports.join(', ')} };`;
}

/** An import is a copy, and would never see a later value. esbuild gives no inner variable the name of an export. */
function checkExports(program: Program): void {
  const specifiers = program.body.flatMap((node) => (node.type === 'ExportNamedDeclaration' ? node.specifiers : []));
  const exported = new Set(specifiers.map(({ local }) => keyOf(local)));
  const check = (target: Node | null): void => {
    if (target?.type === 'ArrayPattern') target.elements.forEach(check);
    if (target?.type === 'ObjectPattern') target.properties.forEach(check);
    if (target?.type === 'Property') check(target.value);
    if (target?.type === 'RestElement') check(target.argument);
    if (target?.type === 'AssignmentPattern') check(target.left);
    if (target?.type !== 'Identifier' || !exported.has(target.name)) return;
    throw new Error(`${target.name} is exported and also assigned; export a function that gives it`);
  };
  new Visitor({
    AssignmentExpression: ({ left }) => check(left),
    ForInStatement: ({ left }) => check(left),
    ForOfStatement: ({ left }) => check(left),
    UpdateExpression: ({ argument }) => check(argument),
  }).visit(program);
}

function constantsOf({ source, specifiers }: ImportDeclaration): string {
  const module = `__load(${source.raw})`;
  const named = specifiers.flatMap((it) =>
    it.type === 'ImportSpecifier' ? `${keyOf(it.imported)}: ${it.local.name}` : [],
  );
  const wholes = specifiers.flatMap((it) => (it.type === 'ImportSpecifier' ? [] : `, ${it.local.name} = ${module}`));
  return `const { ${named.join(', ')} } = ${module}${wholes.join('')};`;
}

function keyOf(name: ModuleExportName): string {
  if (name.type !== 'Identifier') throw new Error(`the export ${name.raw} has no plain name`);
  return name.name;
}
