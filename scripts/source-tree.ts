// The repository's workspaces and source files, and what each file imports.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseSync } from 'oxc-parser';

export interface Workspace {
  /** Such as `packages/bus`; `.` for the root, which holds scripts/ and test/. */
  folder: string;
  name: string;
  dependencies: string[];
  devDependencies: string[];
}

export interface Import {
  specifier: string;
  line: number;
  /** `import type` or `export type`: nothing of it is left when the code runs. */
  isErased: boolean;
}

export interface SourceFile {
  /** From the root of the repository. */
  path: string;
  workspace: Workspace;
  imports: Import[];
}

export interface SourceTree {
  root: Workspace;
  workspaces: Workspace[];
  files: SourceFile[];
}

export function readSourceTree(repository: string): SourceTree {
  const read = (path: string): string => readFileSync(join(repository, path), 'utf8');
  const exists = (path: string): boolean => existsSync(join(repository, path));
  const list = (folder: string, recursive: boolean): string[] => {
    const names = exists(folder) ? readdirSync(join(repository, folder), { encoding: 'utf8', recursive }) : [];
    return names.sort().map((name) => `${folder}/${name}`);
  };
  const readWorkspace = (folder: string): Workspace => {
    const { name, dependencies = {}, devDependencies = {} } = JSON.parse(read(`${folder}/package.json`));
    return { folder, name, dependencies: Object.keys(dependencies), devDependencies: Object.keys(devDependencies) };
  };
  const filesIn = (folder: string, workspace: Workspace): SourceFile[] =>
    list(folder, true)
      .filter((path) => /\.tsx?$/.test(path))
      .map((path) => ({ path, workspace, imports: importsOf(path, read(path)) }));

  const root = readWorkspace('.');
  const workspaces = [...list('packages', false), ...list('services', false)]
    .filter((folder) => exists(`${folder}/package.json`))
    .map(readWorkspace);
  const files = [
    ...workspaces.flatMap((workspace) => filesIn(`${workspace.folder}/src`, workspace)),
    ...filesIn('scripts', root),
    ...filesIn('test', root),
  ];
  return { root, workspaces, files };
}

/** Re-exports count too, and so do late imports of a fixed name. */
function importsOf(path: string, source: string): Import[] {
  const { program, module } = parseSync(path, source);
  const lineAt = (offset: number): number => source.slice(0, offset).split('\n').length;
  const declared = program.body.flatMap((node): Import[] => {
    if (!('source' in node) || !node.source) return [];
    const kind = node.type === 'ImportDeclaration' ? node.importKind : node.exportKind;
    return [{ specifier: node.source.value, line: lineAt(node.source.start), isErased: kind === 'type' }];
  });
  const late = module.dynamicImports.flatMap(({ moduleRequest: { start, end } }): Import[] => {
    const literal = source.slice(start, end);
    return /^['"]/.test(literal) ? [{ specifier: literal.slice(1, -1), line: lineAt(start), isErased: false }] : [];
  });
  return [...declared, ...late];
}
