// The newsroom example's front page on MySQL, with each executor.
import { resolve } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { compare } from './support/compare.js';
import { mustAsk, SECRET, withDatabase } from './support/installation.js';
import { expecting, inRotation } from './support/load.js';
import { scratch, startProcess } from './support/processes.js';

const QUERY = '{ posts { nodes { id headline publishedAt summary body analysis author { name } } } }';
const address = process.env.TEST_DATABASE_URL;
if (!address) {
  console.log('Not run: set TEST_DATABASE_URL, as in mysql://root@127.0.0.1:3306.');
  process.exit(1);
}

const mysql = await createConnection(address);
const name = `fw_bench_${process.pid}`;
await mysql.query(`CREATE DATABASE ${name}`);
try {
  const env = { DATABASE_URL: new URL(name, address).href, FIELDWARDEN_SECRET: SECRET };
  const start = (executor) =>
    startProcess(
      [...['node_modules/jiti/lib/jiti-cli.mjs', 'examples/newsroom/start.ts'].map((path) => resolve(path))],
      { ...env, FIELDWARDEN_EXECUTOR: executor },
      scratch,
    );
  const servers = { planned: await start('planned'), standard: await start('standard') };
  const users = await withDatabase(env, ({ addUsers }) => addUsers(1000, () => ['USER']));
  const page = await mustAsk(servers.standard.url, users[0].token, QUERY);
  const check = expecting(page);
  const next = inRotation(users.map(({ token }) => ({ token, query: QUERY, check })));
  await compare(
    `${page.posts.nodes.length} posts with their authors`,
    Object.fromEntries(Object.entries(servers).map(([executor, server]) => [executor, { server, next }])),
    { warmUp: 8 },
  );
  await Promise.all(Object.values(servers).map((server) => server.stop()));
} finally {
  await mysql.query(`DROP DATABASE ${name}`);
  await mysql.end();
}
