import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance } from 'fastify';
import type { Callers } from './create-callers.js';
import { contextFor, type Endpoint } from './endpoint.js';
import type { ServerContext } from './types.js';

/** The path of a request: token, viewer, context, Apollo Server. */
export function addGraphqlRoute(app: FastifyInstance, endpoint: Endpoint, callers: Callers): void {
  const contexts = new WeakMap<object, ServerContext>();
  app.route({
    url: endpoint.url,
    method: ['GET', 'POST'],
    // Not in Apollo's context function, which would put a failure's message in the response.
    async preHandler(request) {
      const own = { viewer: await callers.viewerOf(request.headers), requestId: request.id };
      contexts.set(request, await contextFor(endpoint, own, request.headers));
    },
    handler: fastifyApolloHandler(endpoint.apollo, {
      context: (request) => Promise.resolve(contexts.get(request) as ServerContext),
    }),
  });
}
