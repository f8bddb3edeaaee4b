import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance } from 'fastify';
import { TRANSPORT } from '../api/transport.js';
import { admitted, contextFor, type Door, type Endpoint } from './endpoint.js';
import type { ServerContext } from './types.js';

/** The path of a request: origin, token, rate limit, context, Apollo Server. */
export function addGraphqlRoute(app: FastifyInstance, endpoint: Endpoint, door: Door): void {
  const contexts = new WeakMap<object, ServerContext>();
  app.route({
    url: endpoint.url,
    method: ['GET', 'POST'],
    // Before the body is read, and not in Apollo's context function, which would show a failure's message.
    async onRequest(request, reply) {
      const transport = door.arrive(request.raw, (cookie) => void reply.header('set-cookie', cookie));
      const viewer = await admitted(door, transport, () => door.callers.viewerOf(request.headers));
      contexts.set(
        request,
        await contextFor(endpoint, { viewer, requestId: request.id, [TRANSPORT]: transport }),
      );
    },
    handler: fastifyApolloHandler(endpoint.apollo, {
      context: (request) => Promise.resolve(contexts.get(request) as ServerContext),
    }),
  });
}
