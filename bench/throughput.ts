// Fieldwarden against its peers, each in a process of its own.
import { FIELDS, ORDERS, ORDERS_QUERY, ROWS, sdl } from './servers/rows.js';
import { compare } from './support/compare.js';
import { serve, withDatabase } from './support/installation.js';
import { expecting, inRotation } from './support/load.js';
import { startProcess } from './support/processes.js';
import { verdict } from './support/report.js';
import { RESOLVERS, rowRequests, selecting } from './support/rows-query.js';

const SPARE_TOKENS = 120_000;
const LONG = { rounds: 15, seconds: 1, warmUp: 6 };
const addAdmins = ({ addUsers }) => addUsers(1000, () => ['ADMIN']);

const ours = await serve(sdl({ auth: true, owner: true }), RESOLVERS, async (database) => ({
  users: await addAdmins(database),
  jwks: database.jwks,
}));
const peer = async (name) => ({
  ...(await startProcess([`bench/servers/${name}.js`], { BENCH_JWKS: JSON.stringify(ours.jwks) })),
  users: ours.users,
});
const servers = {
  fieldwarden: ours,
  stock: await peer('stock'),
  shield: await peer('shield'),
  mercurius: await peer('mercurius'),
  'bare mercurius': await peer('bare-mercurius'),
  'no directives': await serve(sdl(), [...RESOLVERS, '--unguarded', 'allow'], async (database) => ({
    users: await addAdmins(database),
  })),
};

const among = (names, requestsFor) =>
  Object.fromEntries(
    ['fieldwarden', ...names].map((name) => [
      name,
      { server: servers[name], next: requestsFor(servers[name]) },
    ]),
  );
const asking = (query, result, isDenied) => (server) => {
  const check = expecting({ result }, isDenied);
  return inRotation(server.users.map(({ token }) => ({ token, query, check })));
};

/** Compares with each peer that `targets` names, and holds the ratio to its target if that is not null. */
async function compareWith(title, targets, requestsFor, options = undefined) {
  const rows = await compare(title, among(Object.keys(targets), requestsFor), options);
  for (const [name, atLeast] of Object.entries(targets))
    if (atLeast !== null) verdict(`against ${name}`, rows[name].ratio, { atLeast });
  verdict('peak memory in MB', rows.fieldwarden.MB, { atMost: 220 });
}

for (const [count, targets] of [
  [1, { stock: 1.2, shield: 1.6, mercurius: 1, 'bare mercurius': 0.45, 'no directives': 0.95 }],
  [100, { stock: 4, shield: 10, mercurius: 2, 'bare mercurius': 0.8, 'no directives': 0.95 }],
]) {
  await compareWith(`${count * 10} fields`, targets, ({ users }) => rowRequests(users, count), LONG);
}

await compareWith(
  '10 fields, one connection',
  { stock: null, shield: null, mercurius: null },
  ({ users }) => rowRequests(users, 1),
  { connections: 1, warmUp: 1 },
);

const halves = ROWS.map((row) =>
  Object.fromEntries(FIELDS.map((name, n) => [name, n % 2 ? null : row[name]])),
);
await compareWith(
  '1000 fields, half denied',
  { shield: null, mercurius: 8 },
  asking(selecting('half'), halves, true),
);
await compareWith(
  '1000 fields, async resolvers',
  { stock: null, mercurius: 1, 'bare mercurius': 0.65 },
  asking(selecting('later'), ROWS),
  LONG,
);
await compareWith(
  '20 nested orders',
  { stock: null, mercurius: 1, 'bare mercurius': 0.55 },
  asking(ORDERS_QUERY, ORDERS),
  LONG,
);
await compareWith(
  '100 rows under @owner, of which half are dropped; the others send all',
  { stock: null, 'no directives': null },
  (server) => asking(selecting('owned'), server === ours ? ROWS.filter((_, n) => n % 2 === 0) : ROWS)(server),
);

// Made only now, so that the load generator's heap is small until here.
const spare = await withDatabase(ours.env, async ({ tokenFor }) => {
  const tokens = [];
  for (let n = 0; n < SPARE_TOKENS; n++) tokens.push(await tokenFor(ours.users[n % ours.users.length]));
  return tokens;
});
await compareWith('10 fields, a new token on every request', { shield: null, mercurius: 1 }, (server) => {
  const next = rowRequests(server.users, 1);
  // The peers remember no token, so any is new to them.
  return server === ours ? () => ({ ...next(), token: spare.pop() }) : next;
});

let serial = 0;
await compareWith(
  '10 fields, a new query text on every request',
  { stock: null, shield: 0.8, mercurius: null },
  ({ users }) => {
    const next = rowRequests(users, 1);
    return () => {
      const request = next();
      return { ...request, query: `query Q${serial++} ${request.query}` };
    };
  },
);
await Promise.all(Object.values(servers).map((server) => server.stop()));
