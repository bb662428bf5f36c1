export { BatchSession } from './batch-session.ts';
export type { Address } from './call.ts';
export { OutputDelivery } from './delivery.ts';
export { logOn } from './logon.ts';
export { SiteClient } from './site-client.ts';
export { BatchStation } from './station.ts';
