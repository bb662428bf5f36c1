export { type EmbeddedInstallation, startSimulation } from './simulation.ts';
