export { startCluster, withReach } from './cluster.ts';
export { CommandDevice } from './command-device.ts';
export { type CommandProcess, signalGroup } from './command-process.ts';
export { withControlSocket } from './control-socket.ts';
export { findNatsServer, SERVER_TUNING } from './nats-server.ts';
export { startPrivateBus } from './private-bus.ts';
export { type Reaper, startReaper } from './reaper.ts';
export { runService } from './run-service.ts';
export { withSharedPaths, withSharedSecrets } from './shared-paths.ts';
