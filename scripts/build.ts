import { join } from 'node:path';
import { bundle, REPOSITORY } from './bundle.ts';
import { writeDeclarations } from './declarations.ts';

const dist = join(REPOSITORY, 'dist');
await bundle(dist);
await writeDeclarations(REPOSITORY, dist);
