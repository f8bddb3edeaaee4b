import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defaultFieldResolver, Kind, parse } from 'graphql';
import { createDatabase } from '../../examples/newsroom/create-database.js';
import { generateAccounts } from '../../examples/newsroom/demo-accounts.js';
import { createLoaders } from '../../examples/newsroom/loaders.js';
import { PostEntity } from '../../examples/newsroom/post.js';
import { createResolvers } from '../../examples/newsroom/resolvers.js';
import { seed } from '../../examples/newsroom/seed.js';
import { ADMIN, startServer } from '../support/start-server.js';
import { connect } from '../support/subscribe.js';

export const schema = 'examples/newsroom/schema.graphql';

/** Makes every field's resolver, or a subscription's `subscribe`, report its coordinate. */
function recorded(resolvers, record) {
  const { definitions } = parse(readFileSync(schema, 'utf8'));
  for (const { name, fields } of definitions.filter(({ kind }) => kind === Kind.OBJECT_TYPE_DEFINITION)) {
    const type = (resolvers[name.value] ??= {});
    for (const field of fields.map((each) => each.name.value)) {
      const [holder, key] = type[field]?.subscribe ? [type[field], 'subscribe'] : [type, field];
      const run = holder[key] ?? defaultFieldResolver;
      holder[key] = (...args) => {
        record(`${name.value}.${field}`);
        return run(...args);
      };
    }
  }
  return resolvers;
}

/** The seeded newsroom on a real server. Its accounts, a second editor `rival`, and `others` are signed in. */
export async function serveNewsroom(databaseUrl, others = {}, env = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'newsroom-'));
  const database = await createDatabase(databaseUrl, folder).initialize();
  const posts = database.getRepository(PostEntity);
  const [ran, sql, clients] = [[], [], []];
  database.logger.logQuery = (query) => sql.push(query);

  let onSubscribed;
  const resolvers = recorded(createResolvers(posts), (coordinate) => {
    ran.push(coordinate);
    if (coordinate.startsWith('Subscription.')) onSubscribed();
  });
  const running = await startServer({ schema, resolvers, loaders: createLoaders(posts), databaseUrl, env });
  const { admin } = running.server;
  const accounts = generateAccounts({});
  await seed(admin, posts, accounts);
  const samples = await posts.find();

  const tokens = { admin: running.adminToken };
  const ids = { editor: samples[0].authorId };
  for (const name of ['manager', 'editor', 'reader']) {
    tokens[name] = await running.login(accounts[name].email, accounts[name].password);
  }
  for (const [name, holdings] of Object.entries({
    rival: { roles: ['EDITOR'], level: 'PREMIUM' },
    ...others,
  })) {
    const user = { email: `${name}@example.com`, password: accounts.reader.password };
    ids[name] = (await admin.createUser({ ...user, ...holdings })).id;
    tokens[name] = await running.login(user.email, user.password);
  }

  const send = async (viewer, query, variables = {}) =>
    (await running.graphql(query, { token: tokens[viewer], variables })).body;

  /** Resolves once the server has accepted or refused. `next` gives each message. */
  async function listen(viewer, query) {
    const client = connect(running.url, { token: tokens[viewer] });
    clients.push(client);
    const read = client.subscribe(query).next;
    let pending = read();
    const subscribed = new Promise((resolve) => (onSubscribed = () => resolve(true)));
    const accepted = await Promise.race([subscribed, pending.then(() => false)]);
    function next() {
      const message = pending ?? read();
      pending = null;
      return message;
    }
    return { accepted, next };
  }

  const hangUp = () => Promise.all(clients.splice(0).map((client) => client.close()));

  /** Back to the sample posts, with no subscribers and nothing recorded. */
  async function reset() {
    await hangUp();
    await posts.clear();
    await posts.insert(samples.map((post) => ({ ...post })));
    ran.length = sql.length = 0;
  }

  async function close() {
    await hangUp();
    await running.close();
    await database.destroy();
    rmSync(folder, { recursive: true });
  }

  return {
    url: running.url,
    accounts: { ...accounts, admin: ADMIN },
    admin,
    posts,
    ids,
    ran,
    sql,
    send,
    listen,
    reset,
    close,
  };
}
