// Who may import whom. Imports run down the floors and never back up, never in a circle, and only to what the
// workspace's package.json lists.

import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import type { SourceFile, SourceTree, Workspace } from './source-tree.ts';

/** From the top down. A workspace stands on the floor that names it, or else on the one with its folder's `*`. */
const FLOORS = [
  ['.'],
  ['services/launcher'],
  ['services/*'],
  ['packages/executive'],
  ['packages/ios', 'packages/peripheral', 'packages/faults'],
  ['packages/*'],
  ['packages/ge600', 'packages/task'],
];

/** Libraries that one file keeps to itself. */
const ONLY_IMPORTER: Record<string, string> = { nats: 'packages/bus/src/nats-dial.ts' };

/** IOS knows nothing of the bus or of files: the processor service hands it what it needs. */
const UNKNOWN_TO: Record<string, string[]> = {
  'packages/ios': ['@gecos/bus', '@gecos/media', '@gecos/peripheral', 'node:fs'],
};

function floorOf({ folder }: Workspace): number {
  const named = FLOORS.findIndex((floor) => floor.includes(folder));
  return named >= 0 ? named : FLOORS.findIndex((floor) => floor.includes(`${posix.dirname(folder)}/*`));
}

const isRelative = (specifier: string): boolean => specifier.startsWith('.');
const isTest = (file: SourceFile): boolean => /\.test\.tsx?$/.test(file.path) || file.path.startsWith('test/');
const pathOf = (file: SourceFile, specifier: string): string => posix.join(posix.dirname(file.path), specifier);

function packageOf(specifier: string): string {
  const [first, second] = specifier.split('/');
  if (isBuiltin(specifier)) return first.startsWith('node:') ? first : `node:${first}`;
  return first.startsWith('@') ? `${first}/${second}` : first;
}

function relativeProblem(tree: SourceTree, file: SourceFile, specifier: string): string | undefined {
  const path = pathOf(file, specifier);
  if (file.workspace === tree.root || path.startsWith(`${file.workspace.folder}/`)) return undefined;
  if (isTest(file) && path.startsWith('test/')) return undefined;
  return `leads out of ${file.workspace.folder}; import a workspace by its name`;
}

function packageProblem(tree: SourceTree, file: SourceFile, name: string): string | undefined {
  const { workspace } = file;
  if (!isTest(file)) {
    if (UNKNOWN_TO[workspace.folder]?.includes(name)) return `must stay unknown to ${workspace.folder}`;
    if ((ONLY_IMPORTER[name] ?? file.path) !== file.path) return `is for ${ONLY_IMPORTER[name]} alone`;
  }
  if (isBuiltin(name) || name === workspace.name) return undefined;

  const target = tree.workspaces.find((it) => it.name === name);
  if (target) {
    if (workspace === tree.root) return undefined;
    if (floorOf(target) < floorOf(workspace)) return `is on a floor above ${workspace.folder}`;
    if (floorOf(target) === floorOf(workspace) && target.folder.startsWith('services/')) {
      return 'is a service, and only the launcher imports one';
    }
  }
  const isTooling = isTest(file) || workspace === tree.root;
  const tools = isTooling ? [...workspace.devDependencies, ...tree.root.devDependencies] : [];
  if (workspace.dependencies.includes(name) || tools.includes(name)) return undefined;
  return `is not listed in ${posix.join(workspace.folder, 'package.json')}`;
}

/** A circle for each edge that leads back to a node on the way. */
function cycles(edges: Map<string, string[]>): string[] {
  const found: string[] = [];
  const finished = new Set<string>();
  const visit = (node: string, way: string[]): void => {
    if (way.includes(node)) found.push([...way.slice(way.indexOf(node)), node].join(' -> '));
    else if (!finished.has(node)) {
      for (const next of new Set(edges.get(node))) visit(next, [...way, node]);
      finished.add(node);
    }
  };
  for (const node of edges.keys()) visit(node, []);
  return found;
}

export function importProblems(tree: SourceTree): string[] {
  const misplaced = tree.files.flatMap((file) =>
    file.imports.flatMap(({ specifier, line }) => {
      const problem = isRelative(specifier)
        ? relativeProblem(tree, file, specifier)
        : packageProblem(tree, file, packageOf(specifier));
      return problem ? `${file.path}:${line}: '${specifier}' ${problem}` : [];
    }),
  );
  // Within a workspace, types may refer to each other as the tables that they describe do: that loads nothing.
  const importedFiles = (file: SourceFile): string[] =>
    file.imports.flatMap(({ specifier, isErased }) =>
      isRelative(specifier) && !isErased ? pathOf(file, specifier) : [],
    );
  const amongFiles = cycles(new Map(tree.files.map((file) => [file.path, importedFiles(file)])));
  const amongWorkspaces = cycles(new Map(tree.workspaces.map((it) => [it.name, it.dependencies])));
  return [
    ...misplaced,
    ...amongFiles.map((cycle) => `files import each other: ${cycle}`),
    ...amongWorkspaces.map((cycle) => `workspaces depend on each other: ${cycle}`),
  ];
}
