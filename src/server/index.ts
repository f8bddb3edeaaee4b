export { createServer } from './create-server.js';
export type { Server, ServerContext, ServerOptions, SystemAdmin } from './types.js';
