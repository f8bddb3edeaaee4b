import { fastify } from 'fastify';
import { addHealthRoutes } from '../../src/server/health-routes.js';

it('is alive but not ready when the database has not answered for a while', async () => {
  const app = fastify();
  addHealthRoutes(app, { confirmedAt: Date.now() - 6000 });
  const answers = [await app.inject('/healthz'), await app.inject('/readyz')];
  expect(answers.map(({ statusCode }) => statusCode)).toEqual([200, 503]);
});
