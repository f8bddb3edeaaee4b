import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createServer } from 'fieldwarden/server';
import { createDatabase } from './create-database.js';
import { generateAccounts, readAccounts, saveAccounts } from './demo-accounts.js';
import { createLoaders } from './loaders.js';
import { PostEntity } from './post.js';
import { createResolvers } from './resolvers.js';
import { seed } from './seed.js';
import { welcome } from './welcome.js';

/** Starts the newsroom and returns a function that stops it. */
async function start(env: NodeJS.ProcessEnv): Promise<() => Promise<void>> {
  const databaseUrl = env.DATABASE_URL ?? '';
  const sqliteFile = /^sqlite:(?!:memory:)(.+)/.exec(databaseUrl)?.[1];
  const dataFolder = resolve(sqliteFile ? dirname(sqliteFile) : 'data');
  mkdirSync(dataFolder, { recursive: true });

  const accountsFile = join(dataFolder, 'demo-accounts.json');
  const saved = readAccounts(accountsFile);
  const accounts = generateAccounts(env, saved);
  const database = createDatabase(databaseUrl, dataFolder);
  const posts = database.getRepository(PostEntity);

  const server = await createServer({
    schema: fileURLToPath(new URL('schema.graphql', import.meta.url)),
    resolvers: createResolvers(posts),
    loaders: createLoaders(posts),
    admin: { email: accounts.admin.email, password: accounts.admin.password ?? undefined },
  });
  const isNew = server.firstAdmin !== null;
  if (isNew) saveAccounts(accountsFile, accounts);
  await database.initialize();
  if (isNew) await seed(server.admin, posts, accounts);

  console.log(welcome(await server.listen(), isNew ? accounts : saved, accountsFile, server.hasConsole));
  return async () => {
    await server.close();
    await database.destroy();
  };
}

function fail(error: unknown): never {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}

const started = start(process.env).catch(fail);

// A signal waits for start-up, so that the database is never left half seeded.
let stopping: Promise<void> | undefined;
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => {
    stopping ??= started.then((stop) => stop()).catch(fail);
  });
}
