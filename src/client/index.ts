export type { Snapshot } from '../policy/snapshot.js';
export { AccessError } from './access-error.js';
export { createAccessClient } from './create-access-client.js';
export type { Names } from './names.js';
export { returnPath } from './route-page.js';
export type * from './types.js';
