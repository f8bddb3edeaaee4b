import type { IncomingHttpHeaders } from 'node:http';
import type { ApolloServer } from '@apollo/server';
import type { ServerContext, ServerOptions } from './types.js';

/** One GraphQL URL, which is served over both HTTP and WebSocket. */
export interface Endpoint {
  readonly url: string;
  readonly apollo: ApolloServer<ServerContext>;
  readonly context?: ServerOptions['context'];
}

/** The application adds to the context, and cannot replace what the server put there. */
export async function contextFor(
  { context }: Endpoint,
  own: ServerContext,
  headers: IncomingHttpHeaders,
): Promise<ServerContext> {
  return context ? { ...(await context({ ...own, headers })), ...own } : own;
}
