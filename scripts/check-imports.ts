// Usage: tsx scripts/check-imports.ts [REPOSITORY]

import { importProblems } from './import-rules.ts';
import { readSourceTree } from './source-tree.ts';

const tree = readSourceTree(process.argv[2] ?? '.');
const problems = importProblems(tree);
for (const problem of problems) console.error(problem);
console.log(`Checked the imports of ${tree.files.length} files: ${problems.length} to mend.`);
if (problems.length > 0) process.exitCode = 1;
