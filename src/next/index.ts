export { createAuthJs, type AuthJsOptions } from './create-auth-js.js';
export { createNextAccess } from './create-next-access.js';
export type { NextAccess, NextAccessOptions } from './types.js';
