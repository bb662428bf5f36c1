export * from './batch-session.ts';
export * from './call.ts';
export * from './delivery.ts';
export * from './logon.ts';
export * from './site-client.ts';
export * from './station.ts';
