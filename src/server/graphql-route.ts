import type { ApolloServer } from '@apollo/server';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Viewer } from '../policy/types.js';
import type { ServerContext, ServerOptions } from './types.js';

export interface GraphqlRoute {
  readonly url: string;
  readonly apollo: ApolloServer<ServerContext>;
  readonly viewerOf: (request: FastifyRequest) => Promise<Viewer>;
  readonly context?: ServerOptions['context'];
}

/** The path of a request: token, viewer, context, Apollo Server. */
export function addGraphqlRoute(
  app: FastifyInstance,
  { url, apollo, viewerOf, context }: GraphqlRoute,
): void {
  const contexts = new WeakMap<object, ServerContext>();
  app.route({
    url,
    method: ['GET', 'POST'],
    // Not in Apollo's context function, which would put a failure's message in the response.
    async preHandler(request) {
      const own = { viewer: await viewerOf(request), requestId: request.id };
      contexts.set(
        request,
        context ? { ...(await context({ ...own, headers: request.headers })), ...own } : own,
      );
    },
    handler: fastifyApolloHandler(apollo, {
      context: (request) => Promise.resolve(contexts.get(request) as ServerContext),
    }),
  });
}
