export * from './cluster-file.ts';
export * from './files.ts';
export * from './nats-address.ts';
export * from './package-root.ts';
export * from './socket.ts';
