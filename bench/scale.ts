// The same 10,000 signed-in users, among 10,000 stored ones and among a million.
import { sdl } from './servers/rows.js';
import { compare } from './support/compare.js';
import { serve } from './support/installation.js';
import { verdict } from './support/report.js';
import { RESOLVERS, rowRequests } from './support/rows-query.js';

const contenders = {};
for (const stored of [1_000_000, 10_000]) {
  const server = await serve(sdl({ auth: true, owner: true }), RESOLVERS, async ({ addUsers }) => ({
    users: await addUsers(stored, () => ['ADMIN'], 10_000),
  }));
  contenders[`${stored} users`] = { server, next: rowRequests(server.users, 1) };
}
const rows = await compare('10 fields', contenders, { rounds: 31, warmUp: 20 });
verdict('throughput with a million users', rows['10000 users'].ratio, { atLeast: 0.9 });
verdict('MB with a million users', rows['1000000 users'].MB, { atMost: 300 });
await Promise.all(Object.values(contenders).map(({ server }) => server.stop()));
