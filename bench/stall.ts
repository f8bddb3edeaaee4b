// How long a change to a role holds up other requests, with 1,000 roles and 8,000 fields.
import { setTimeout as sleep } from 'node:timers/promises';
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
const longestWait = async () => (await load(server.url, next, { seconds: 1, connections: 1 })).worst;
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
