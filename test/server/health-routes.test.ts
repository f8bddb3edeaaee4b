import { fastify } from 'fastify';
import { addHealthRoutes } from '../../src/server/health-routes.js';

it('is alive but not ready when the database has not answered for a while', async () => {
  const app = fastify();
  addHealthRoutes(app, { confirmedAt: Date.now() - 6000 });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  const answers = [await fetch(`${url}/healthz`), await fetch(`${url}/readyz`)];
  await app.close();
  expect(answers.map(({ status }) => status)).toEqual([200, 503]);
});
