import { join } from 'node:path';
import { bundle, REPOSITORY } from './bundle.ts';

await bundle(join(REPOSITORY, 'dist'));
