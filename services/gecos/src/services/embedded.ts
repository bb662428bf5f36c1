import type { Setup } from '@gecos/installation';
import { openOutFolder } from '@gecos/installation/node';
import { type EmbeddedInstallation, startSimulation } from '@gecos/simulator';
import { SERVICES } from './table.ts';

/** Starts every service in this process, with the installation's folder on the disk. */
export function startEmbedded(
  setup: Setup,
  reportError: (message: string) => void,
  isWatched = false,
): EmbeddedInstallation {
  return startSimulation(setup, {
    services: SERVICES,
    openFolder: () => openOutFolder(setup),
    reportError,
    isWatched,
    takesFaults: setup.journal,
  });
}
