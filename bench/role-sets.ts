// Memory while 500 users, who are each permitted something else, introspect 8,000 fields.
import assert from 'node:assert/strict';
import { getIntrospectionQuery } from 'graphql';
import { mustAsk } from './support/installation.js';
import { largeServer, typesOpenTo } from './support/large-server.js';
import { median, rounded, verdict } from './support/report.js';

const server = await largeServer();
const hundreds = [[], [], [], [], []];
for (const [n, { token }] of server.users.slice(0, 500).entries()) {
  const began = performance.now();
  const { types } = (await mustAsk(server.url, token, getIntrospectionQuery())).__schema;
  hundreds[Math.floor(n / 100)].push({ ms: performance.now() - began, mb: server.megabytes() });
  const open = types.filter(({ fields }) => fields?.some(({ name }) => name === 'secret'));
  assert.deepEqual(open.map(({ name }) => name).sort(), typesOpenTo(n));
}
const peaks = hundreds.map((samples) => Math.max(...samples.map(({ mb }) => mb)));
console.table(
  Object.fromEntries(
    hundreds.map((samples, n) => [
      `role sets to ${n + 1}00`,
      { 'median ms': rounded(median(samples.map(({ ms }) => ms))), 'peak MB': rounded(peaks[n]) },
    ]),
  ),
);
verdict('peak memory in the last hundred against the second', peaks[4] / peaks[1], { atMost: 1.1 });
await server.stop();
