export {
  type ClusterDescription,
  clusterFileIn,
  describeInstallation,
  readClusterFile,
  writeClusterFile,
} from './cluster-file.ts';
export { openOutFolder, readFirstBytes, replaceFile, systemCause, temporaryFolder, withPathInErrors } from './files.ts';
export {
  type Credentials,
  credentialsFromOptions,
  FILE_SETTINGS,
  NATS_VARIABLES,
  type NatsAddress,
  natsAccess,
  natsEnvironment,
  refuseCreds,
  serverFromOptions,
} from './nats-address.ts';
export { findPackage } from './package-root.ts';
export { busOnSocket, withShortPath } from './socket.ts';
