import { randomUUID } from 'node:crypto';
import { fastify, type FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { expectedFailure, internalError } from './client-errors.js';

/** A Fastify instance whose every failure is in GraphQL's form. Its own logger stays off: it prints URLs. */
export function createHttp(log: Logger): FastifyInstance {
  const app = fastify({ genReqId: () => randomUUID(), requestTimeout: 60_000 });

  app.addHook('onRequest', (request, reply, done) => {
    reply.header('vary', 'Authorization').header('x-request-id', request.id);
    done();
  });
  if (log.isLevelEnabled('debug')) {
    app.addHook('onResponse', ({ id, method, routeOptions }, reply, done) => {
      const ms = Math.round(reply.elapsedTime);
      log.debug({ requestId: id, method, route: routeOptions.url, status: reply.statusCode, ms }, 'Answered');
      done();
    });
  }

  app.setNotFoundHandler((_, reply) =>
    reply.code(404).send({
      errors: [{ message: 'Nothing is here. GraphQL is at /graphql.', extensions: { code: 'NOT_FOUND' } }],
    }),
  );
  app.setErrorHandler((error, request, reply) => {
    const [status, body] = expectedFailure(error) ?? [500, internalError(log, error, request.id)];
    if (status === 401) reply.header('www-authenticate', 'Bearer error="invalid_token"');
    return reply
      .code(status)
      .header('cache-control', 'no-store')
      .send({ errors: [body] });
  });
  return app;
}
