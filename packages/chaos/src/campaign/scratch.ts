import { rmSync } from 'node:fs';
import { temporaryFolder } from '@gecos/installation/node';

export const newScratch = (): string => temporaryFolder('gecos-chaos-');

export const removeScratch = (folder: string): void => rmSync(folder, { recursive: true, force: true });

export async function inScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = newScratch();
  try {
    return await work(folder);
  } finally {
    removeScratch(folder);
  }
}
