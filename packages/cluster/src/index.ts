export { startCluster } from './cluster.ts';
export { withControlSocket } from './control-socket.ts';
export { findNatsServer, SERVER_TUNING } from './nats-server.ts';
export { runService } from './run-service.ts';
export { withSharedPaths, withSharedSecrets } from './shared-paths.ts';
