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

/** Imports of types count, and so do re-exports and late imports of a fixed name. */
function importsOf(path: string, source: string): Import[] {
  const { staticImports, staticExports, dynamicImports } = parseSync(path, source).module;
  const places = [
    ...staticImports.map((it) => it.moduleRequest),
    ...staticExports.flatMap((it) => it.entries.flatMap((entry) => entry.moduleRequest ?? [])),
    ...dynamicImports.map((it) => it.moduleRequest),
  ];
  const literals = new Map(places.map(({ start, end }) => [start, source.slice(start, end)]));
  return [...literals]
    .filter(([, literal]) => /^['"]/.test(literal))
    .map(([start, literal]) => ({ specifier: literal.slice(1, -1), line: source.slice(0, start).split('\n').length }));
}
