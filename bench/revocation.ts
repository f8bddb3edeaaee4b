// How long a revocation on one replica takes to hold on another. Needs TEST_DATABASE_URL and redis-server.
import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { createConnection } from 'mysql2/promise';
import { addDeputy, startReplica } from '../test/replicas/replica.js';
import { eventually, freePort } from '../test/support/eventually.js';
import { verdict } from './support/report.js';

const ROUNDS = 20;
const server = process.env.TEST_DATABASE_URL;
if (!server) throw new Error('Set TEST_DATABASE_URL, as in mysql://root@127.0.0.1:3306.');
const mysql = await createConnection(server);
const port = await freePort();
const redis = spawn('redis-server', ['--port', String(port), '--bind', '127.0.0.1', '--save', ''], {
  timeout: 120_000,
});

for (const [name, env, target] of [
  ['polling', {}, 1000],
  ['Redis', { REDIS_URL: `redis://127.0.0.1:${port}` }, 100],
]) {
  const database = `fw_bench_${process.pid}`;
  await mysql.query(`CREATE DATABASE ${database}`);
  const replicas = await Promise.all([0, 1].map(() => startReplica(new URL(database, server).href, env)));
  const deputy = await addDeputy(replicas[0]);
  const delays = [];
  for (let round = 0; round < ROUNDS; round++) {
    await deputy.restore();
    await eventually(async () => {
      if ((await deputy.tryOn(replicas[1])) !== 'allowed') throw new Error('The role did not come back.');
    });
    await sleep(round * 10);
    await deputy.revoke();
    const start = performance.now();
    while ((await deputy.tryOn(replicas[1])) === 'allowed' && performance.now() - start < 5000);
    delays.push(Math.round(performance.now() - start));
  }
  delays.sort((a, b) => a - b);
  const worst = delays.at(-1);
  console.log(`${name}: median ${delays[ROUNDS / 2]} ms`);
  verdict(`${name}, worst ms`, worst, { atMost: target });
  await Promise.all(replicas.map((replica) => replica.stop()));
  await mysql.query(`DROP DATABASE ${database}`);
}
redis.kill();
await mysql.end();
