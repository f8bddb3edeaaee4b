// Imports 10,000 and 100,000 users with the built command, on SQLite and, with TEST_DATABASE_URL, on MySQL.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createConnection } from 'mysql2/promise';

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const folder = mkdtempSync(join(tmpdir(), 'fieldwarden-'));
const server = process.env.TEST_DATABASE_URL;
const mysql = server && (await createConnection(server));

async function measure(engine, count) {
  const name = `fw_bench_${process.pid}_${count}`;
  const rows = Array.from(
    { length: count },
    (_, n) => `user${n}@example.com,User ${n},USER,report:${n % 50},BASIC`,
  );
  writeFileSync(join(folder, 'users.csv'), ['email,name,roles,permissions,level', ...rows].join('\n'));
  if (engine === 'MySQL') await mysql.query(`CREATE DATABASE ${name}`);
  const env = {
    DATABASE_URL: engine === 'MySQL' ? new URL(name, server).href : `sqlite:${name}`,
    FIELDWARDEN_SECRET: 'only for this benchmark',
  };
  const start = performance.now();
  const args = ['--import', REPORT_MEMORY, resolve('dist/cli/main.js'), 'users', 'import', 'users.csv'];
  const [summary, kilobytes] = execFileSync(process.execPath, args, {
    cwd: folder,
    env,
    encoding: 'utf8',
  }).split('\n');
  const seconds = (performance.now() - start) / 1000;
  if (engine === 'MySQL') await mysql.query(`DROP DATABASE ${name}`);
  if (!summary.startsWith(`${count} created`)) throw new Error(summary);
  return { seconds, megabytes: Math.round(kilobytes / 1024) };
}

for (const engine of ['SQLite', ...(mysql ? ['MySQL'] : [])]) {
  const [small, large] = [await measure(engine, 10_000), await measure(engine, 100_000)];
  const growth = large.seconds / small.seconds;
  const met = growth <= 10 && large.megabytes < 400;
  console.log(
    `${engine}: ${small.seconds.toFixed(1)} s and ${small.megabytes} MB, then ${large.seconds.toFixed(1)} s and ${large.megabytes} MB; ` +
      `${growth.toFixed(1)} times the time for 10 times the rows; ${met ? 'met' : 'MISSED'}`,
  );
}
await mysql?.end();
rmSync(folder, { recursive: true });
