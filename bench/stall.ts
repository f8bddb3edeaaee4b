// How long a change to a role, or the first request of a set of rights, holds up other requests, with 1,000 roles
// and 8,000 fields.
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { FIRST_REQUESTS } from './support/first-requests.js';
import { mustAsk } from './support/installation.js';
import { largeServer } from './support/large-server.js';
import { expecting, inRotation, load } from './support/load.js';
import { alternate, median, rounded, verdict } from './support/report.js';

const CHANGE =
  'mutation ($name: String!, $to: [String!]) { updateRole(name: $name, input: { permissions: $to }) { name } }';
const server = await largeServer();
const check = expecting({ ping: null });
const next = inRotation(server.users.map(({ token }) => ({ token, query: '{ ping }', check })));
// One connection, so that a request waits for the change and not for other requests.
const longestWait = async () => (await load(server.url, next, { seconds: 0.6, connections: 1 })).worst;
await load(server.url, next, { seconds: 5 });

let changes = 0;
async function change() {
  await sleep(200);
  await mustAsk(server.url, server.admin.token, CHANGE, {
    name: `R${changes * 10}`,
    to: [`new:${changes++}`],
  });
}
const {
  'no change': quiet,
  'a role change': [first, ...later],
} = await alternate(21, {
  'no change': longestWait,
  'a role change': async () => (await Promise.all([longestWait(), change()]))[0],
});
// The first change runs code that V8 has not yet compiled.
const waits = { 'no change': quiet, 'the first change': [first], 'later changes': later };
console.table(
  Object.fromEntries(
    Object.entries(waits).map(([name, ms]) => [
      name,
      { 'longest wait, median ms': rounded(median(ms), 1), 'worst ms': rounded(Math.max(...ms), 1) },
    ]),
  ),
);
verdict('wait at the first change, in ms', first, { atMost: 50 });
verdict('worst wait at later changes, in ms', Math.max(...later), { atMost: 50 });
await server.stop();

/** The first user whose role was not changed above. */
const UNCHANGED = changes * 10;
const bystander = () => ({ token: server.admin.token, query: '{ ping }', check });

/** An answer as its chunks. `fetch` takes so long over a large one that it would hold up the bystander. */
async function chunksOf(url, token, query) {
  const headers = { 'content-type': 'application/json', authorization: `Bearer ${token}` };
  const sent = httpRequest(url, { method: 'POST', headers }).end(JSON.stringify({ query }));
  const [response] = await once(sent, 'response');
  return response.toArray();
}

/** The longest wait of another user while user `n` sends a request. */
async function waitDuring(url, n, request) {
  // This process parses answers and collects its garbage only between measurements.
  globalThis.gc();
  let isDone = false;
  const asking = sleep(10)
    .then(() => chunksOf(url, server.users[n].token, request.query(n)))
    .finally(() => (isDone = true));
  let longest = 0;
  while (!isDone)
    longest = Math.max(longest, (await load(url, bystander, { seconds: 0.05, connections: 1 })).worst ?? 0);
  request.check(JSON.parse(Buffer.concat(await asking)), n);
  return longest;
}

// Each kind has a new process, which has answered only the bystander. Each user's rights are new to it.
const firstWaits = {};
for (const [name, request] of Object.entries(FIRST_REQUESTS)) {
  const { url, stop } = await server.startAnother('--denied', request.denied ?? 'partial');
  await load(url, bystander, { seconds: 0.5, connections: 1 });
  const all = [];
  for (let n = 0; n < 21; n++) all.push(await waitDuring(url, UNCHANGED + n * 27, request));
  const [cold, ...warm] = all;
  firstWaits[name] = {
    'first after start-up, ms': rounded(cold, 1),
    'later, median ms': rounded(median(warm), 1),
    'later, worst ms': rounded(Math.max(...warm), 1),
  };
  await stop();
}
console.log('\nThe longest wait during the first request of each of 21 sets of rights');
console.table(firstWaits);
for (const [name, row] of Object.entries(firstWaits))
  verdict(`worst wait during ${name}, in ms`, Math.max(...Object.values(row)), { atMost: 50 });
