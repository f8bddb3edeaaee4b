import type { FastifyInstance } from 'fastify';
import type { Rights } from '../store/types.js';

const STALE_MS = 5000;

/** Readiness rests on the revision poll, so that anonymous callers cannot cause queries. */
export function addHealthRoutes(app: FastifyInstance, rights: Rights): void {
  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', (_, reply) => {
    const isReady = Date.now() - rights.confirmedAt < STALE_MS;
    return reply.code(isReady ? 200 : 503).send({ status: isReady ? 'ok' : 'unavailable' });
  });
}
