// Ten minutes of load, while one user's rights change five times a second. Every answer is checked.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { FIELDS, ROWS, sdl } from './servers/rows.js';
import { ask, mustAsk, serve } from './support/installation.js';
import { expecting, inRotation, load } from './support/load.js';
import { median, rounded, verdict } from './support/report.js';
import { RESOLVERS, rowRequests, selecting } from './support/rows-query.js';

const MINUTES = 10;
process.env.NODE_OPTIONS = '--expose-gc --import ./bench/servers/heap-probe.js';
const server = await serve(sdl({ auth: true, owner: true }), RESOLVERS, async ({ addUsers, addRoles }) => {
  await addRoles([{ name: 'DEPUTY', inherits: [], permissions: [] }]);
  return { admins: await addUsers(900, () => ['ADMIN']), others: await addUsers(101, () => ['USER']) };
});
const [subject, ...others] = server.others;
const query = selecting('rows(count: 1)');
const nulls = { result: [Object.fromEntries(FIELDS.map((name) => [name, null]))] };
const denied = expecting(nulls, true);
const small = rowRequests(server.admins, 1);
const refused = inRotation(others.map(({ token }) => ({ token, query, check: denied })));
let serial = 0;
const unseen = () => ({ ...small(), query: `query Q${serial++} ${query}` });
const kinds = inRotation([...Array(7).fill(small), rowRequests(server.admins, 100), refused, unseen]);

/** Each change, and whether the subject may read once it has been answered. */
const changes = inRotation([
  [`assignRole(userId: "${subject.id}", role: "DEPUTY") { id }`, false],
  ['updateRole(name: "DEPUTY", input: { inherits: ["ADMIN"] }) { name }', true],
  [`revokeRole(userId: "${subject.id}", role: "DEPUTY") { id }`, false],
  [`assignRole(userId: "${subject.id}", role: "DEPUTY") { id }`, true],
  ['updateRole(name: "DEPUTY", input: { inherits: [] }) { name }', false],
  [`revokeRole(userId: "${subject.id}", role: "DEPUTY") { id }`, false],
]);
async function keepChanging(until) {
  const samples = [];
  while (performance.now() < until) {
    const pause = sleep(200);
    const [change, mayRead] = changes();
    await mustAsk(server.url, server.admins[0].token, `mutation { ${change} }`);
    const { data } = await ask(server.url, subject.token, query);
    assert.deepEqual(data, mayRead ? { result: ROWS.slice(0, 1) } : nulls);
    samples.push(server.megabytes());
    await pause;
  }
  return samples;
}

const minutes = {};
for (let minute = 1; minute <= MINUTES; minute++) {
  const [{ count, p99 }, samples] = await Promise.all([
    load(server.url, () => kinds()(), { seconds: 60 }),
    keepChanging(performance.now() + 60_000),
  ]);
  minutes[minute] = {
    requests: count,
    changes: samples.length,
    'p99 ms': rounded(p99, 1),
    MB: rounded(median(samples)),
  };
  // Resident memory swings with the collector, and can hide a leak. Only twice, since a collection lowers it.
  if (minute === 1 || minute === MINUTES)
    minutes[minute]['live MB'] = rounded(await server.liveMegabytes(), 1);
}
console.table(minutes);
console.log('No answer was wrong.');
verdict('memory in the last minute against the third', minutes[MINUTES].MB / minutes[3].MB, { atMost: 1.1 });
verdict(
  'live heap at the end against the first minute',
  minutes[MINUTES]['live MB'] / minutes[1]['live MB'],
  { atMost: 1.1 },
);
await server.stop();
