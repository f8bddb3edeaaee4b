import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';

async function onServer(serverUrl, sql) {
  const connection = await createConnection(serverUrl);
  try {
    await connection.query(sql);
  } finally {
    await connection.end();
  }
}

async function freshSqlite() {
  const folder = await mkdtemp(join(tmpdir(), 'fieldwarden-'));
  return {
    url: `sqlite:${join(folder, 'test.db')}`,
    drop: () => rm(folder, { recursive: true, force: true }),
  };
}

/** The default collation ignores case and accents, so that tests show the tables do not depend on it. */
async function freshMysql() {
  const serverUrl = process.env.TEST_DATABASE_URL;
  const name = `fw_test_${randomUUID().replaceAll('-', '')}`;
  await onServer(serverUrl, `CREATE DATABASE ${name} CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci`);
  const url = new URL(serverUrl);
  url.pathname = `/${name}`;
  return { url: url.href, drop: () => onServer(serverUrl, `DROP DATABASE ${name}`) };
}

/** Runs a suite on SQLite, and on MySQL when TEST_DATABASE_URL is set. Its databases are dropped afterwards. */
export function describeEachDatabase(
  name: string,
  suite: (freshDatabaseUrl: () => Promise<string>, engine: string) => void,
) {
  const engines = { SQLite: freshSqlite, ...(process.env.TEST_DATABASE_URL && { MySQL: freshMysql }) };
  for (const [engine, fresh] of Object.entries(engines)) {
    describe(`${name} on ${engine}`, () => {
      const drops = [];
      suite(async () => {
        const { url, drop } = await fresh();
        drops.push(drop);
        return url;
      }, engine);
      afterAll(() => Promise.all(drops.map((drop) => drop())));
    });
  }
}
