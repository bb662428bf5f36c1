export { MortalFolder } from './crashable-folder.ts';
export { type EmbeddedInstallation, startSimulation } from './simulation.ts';
