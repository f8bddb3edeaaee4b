import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { transformSync } from '@swc/core';
import express from 'express';
import { directiveTypeDefsFor } from 'fieldwarden';
import { createAccess } from 'fieldwarden/server';
import { buildSchema } from 'graphql';
import { createYoga } from 'graphql-yoga';
import { ADMIN, clientFor, SETTINGS } from '../support/start-server.js';

const typeDefs = `
  enum Role { ADMIN USER MEMBER }
  type Query {
    motto: String @public
    revenue: Int @auth(requires: [ADMIN])
    plan(team: ID!): String @auth(requires: [MEMBER], in: "Team(args.team)")
  }
  type Team { id: ID }`;
const resolvers = {
  Query: { motto: () => 'Hello', revenue: () => 9, plan: (_, { team }) => `plan ${team}` },
};
const ANN = { email: 'ann@example.com', password: 'the passphrase of Ann' };
const COOKIE_LOGIN = `mutation { login(email: "${ADMIN.email}", password: "${ADMIN.password}", cookie: true) { accessToken } }`;
const path = '/access/graphql';

const [introduction, ...sections] = readFileSync('docs/existing-server.md', 'utf8').split(/^## /m);
const codeIn = (text) => /```[jt]s\n(.*?)```/s.exec(text)[1];

/** Runs the page's first snippet and then a recipe, with the settings of a test. */
function runRecipe(title) {
  const source = codeIn(introduction) + codeIn(sections.find((section) => section.startsWith(`${title}\n`)));
  const { code } = transformSync(`${source}\nexport const made = { app, access, schema };`, {
    swcrc: false,
    jsc: { target: 'es2022', parser: { syntax: 'typescript', decorators: true } },
    module: { type: 'commonjs' },
  });
  const load = (name) =>
    name === 'fieldwarden/server'
      ? { createAccess: (options) => createAccess({ ...SETTINGS, ...options }) }
      : jest.requireActual(name);
  const body = `return (async () => { ${code}; return made; })()`;
  return new Function('require', 'exports', 'typeDefs', 'resolvers', 'databaseUrl', body)(
    load,
    {},
    typeDefs,
    resolvers,
    SETTINGS.databaseUrl,
  );
}

async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { ...clientFor(`http://127.0.0.1:${server.address().port}`), close };
}

const HOSTS = {
  Express: listen,
  Fastify: async (app) => ({
    ...clientFor(await app.listen({ port: 0, host: '127.0.0.1' })),
    close: () => app.close(),
  }),
  async NestJS(app) {
    await app.listen(0, '127.0.0.1');
    return { ...clientFor(await app.getUrl()), close: () => app.close() };
  },
};

describe.each(Object.keys(HOSTS))('the recipe for %s', (title) => {
  let access, schema, host, adminToken;
  beforeAll(async () => {
    let app;
    ({ app, access, schema } = await runRecipe(title));
    host = await HOSTS[title](app);
    adminToken = await host.login(ADMIN.email, ADMIN.password);
  });
  afterAll(async () => {
    await host?.close();
    await access?.close();
  });

  it("judges a guest, a token and a bad token at the application's endpoint", async () => {
    const ask = (token) => host.graphql('{ motto revenue }', { token });
    expect((await ask()).body.data).toEqual({ motto: 'Hello', revenue: null });
    expect((await ask(adminToken)).body).toEqual({ data: { motto: 'Hello', revenue: 9 } });
    expect(await ask('nonsense')).toMatchObject({
      status: 401,
      body: { errors: [{ extensions: { code: 'UNAUTHENTICATED', reason: 'INVALID' } }] },
    });
  });

  it('takes the login cookie, but not from a page of another origin', async () => {
    const { headers } = await host.graphql(COOKIE_LOGIN, { path });
    const cookie = headers
      .getSetCookie()
      .map((each) => each.split(';')[0])
      .join('; ');
    const ask = (more) => host.graphql('{ revenue }', { headers: { cookie, ...more } });
    expect((await ask({ origin: host.url })).body).toEqual({ data: { revenue: 9 } });
    expect((await ask({ origin: 'https://other.example' })).status).toBe(403);
    expect((await ask({ origin: 'https://other.example', 'x-forwarded-host': 'other.example' })).status).toBe(
      403,
    );
  });

  it('follows stored memberships and API keys', async () => {
    const { id } = await access.admin.createUser(ANN);
    const token = await host.login(ANN.email, ANN.password);
    const membership = { userId: id, type: 'Team', id: '1', role: 'MEMBER' };
    const plans = async () =>
      (await host.graphql('{ a: plan(team: 1) b: plan(team: 2) }', { token })).body.data;
    await access.admin.grantMembership(membership);
    expect(await plans()).toEqual({ a: 'plan 1', b: null });
    await access.admin.revokeMembership(membership);
    expect(await plans()).toEqual({ a: null, b: null });

    const asAdmin = async (query) => (await host.graphql(query, { path, token: adminToken })).body.data;
    const { made } = await asAdmin(
      'mutation { made: createAccessKey(name: "k", roles: ["ADMIN"]) { id key } }',
    );
    expect((await host.graphql('{ revenue }', { token: made.key })).body).toEqual({ data: { revenue: 9 } });
    await asAdmin(`mutation { revokeAccessKey(id: "${made.id}") }`);
    expect((await host.graphql('{ revenue }', { token: made.key })).status).toBe(401);
  });

  it("applies a stored rule to the application's field", async () => {
    const { id } = await access.admin.putRule({ type: 'FIELD', key: 'Query.motto', roles: ['ADMIN'] });
    expect((await host.graphql('{ motto }')).body.data).toEqual({ motto: null });
    await access.admin.deleteRule(id);
    expect((await host.graphql('{ motto }')).body.data).toEqual({ motto: 'Hello' });
  });

  it('serves the console and the keys, and leaves every other path to the application', async () => {
    const page = await (await fetch(`${host.url}/console/users`)).text();
    const asset = await fetch(host.url + /\/console\/assets\/[^"]+/.exec(page)[0]);
    expect([asset.status, (await asset.text()).length > 0]).toEqual([200, true]);
    expect((await (await fetch(`${host.url}/.well-known/jwks.json`)).json()).keys.length).toBeGreaterThan(0);
    for (const other of ['/', '/consoles', '/access/graphql/more', '/healthz', '/metrics']) {
      const response = await fetch(host.url + other);
      expect([response.status, response.headers.get('x-request-id')]).toEqual([404, null]);
      expect(await response.text()).toMatch(/Cannot GET|Route GET/);
    }
  });

  if (title !== 'Express') return;

  it('describes a schema that was built in code', async () => {
    const built = buildSchema(typeDefs + directiveTypeDefsFor(typeDefs));
    const other = await createAccess({ ...SETTINGS, schema: built });
    const user = other.admin.createUser({ ...ANN, roles: ['MEMBER'] }).finally(other.close);
    await expect(user).resolves.toMatchObject({ roles: ['MEMBER'] });
  });

  it("takes the Fetch API's headers, in Yoga", async () => {
    const yoga = await listen(
      createYoga({
        schema,
        logging: false,
        context: async ({ request }) => ({ viewer: await access.viewerOf(request.headers) }),
      }),
    );
    const [good, bad] = await Promise.all(
      [adminToken, 'nonsense'].map((token) => yoga.graphql('{ revenue }', { token })),
    );
    await yoga.close();
    expect([good.body, bad.status]).toEqual([{ data: { revenue: 9 } }, 401]);
  });
});

describe('the handler', () => {
  let access, host;
  beforeAll(async () => {
    const env = { PORT: 'a named pipe', FIELDWARDEN_MAX_BODY_BYTES: '2000' };
    access = await createAccess({ ...SETTINGS, env });
  });
  afterEach(() => host.close());
  afterAll(() => access.close());
  const post = (body, headers) =>
    fetch(host.url + path, {
      method: 'POST',
      body,
      headers: { 'content-type': 'application/json', ...headers },
    });
  const QUERY = '{ "query" :  "{ __typename } # é" }';

  it.each([
    ['no parser', []],
    ['a JSON parser', [express.json()]],
    ['a raw parser', [express.raw({ type: '*/*' })]],
    ['a text parser', [express.text({ type: '*/*' })]],
    ['a parser of another type', [express.urlencoded()]],
    ['a parser and a pause', [express.json(), (_, __, next) => setTimeout(next, 10)]],
  ])('reads and limits a body after %s', async (_, before) => {
    host = await listen(express().use(...before, access.handler));
    expect(await (await post(QUERY)).text()).toContain('"__typename":"Query"');
    expect((await post(JSON.stringify({ query: `{ __typename ${' '.repeat(2000)} }` }))).status).toBe(413);
    const form = await post('query={__typename}', { 'content-type': 'application/x-www-form-urlencoded' });
    expect(form.status).toBe(415);
  });

  it('reads a body that a parser has inflated', async () => {
    host = await listen(express().use(express.json(), access.handler));
    expect((await post(gzipSync(QUERY), { 'content-encoding': 'gzip' })).status).toBe(200);
  });

  it('says so when the body was read and not kept', async () => {
    host = await listen((request, response) =>
      request.resume().on('end', () => access.handler(request, response)),
    );
    const response = await post(QUERY);
    expect([response.status, await response.text()]).toEqual([
      500,
      expect.stringContaining('Mount the handler earlier'),
    ]);
  });

  it('works at its own paths, and below a prefix without the console', async () => {
    host = await listen(express().use(['/access', '/console', '/auth'], access.handler));
    for (const at of [path, `/auth${path}`])
      expect((await host.graphql('{ __typename }', { path: at })).status).toBe(200);
    expect((await fetch(`${host.url}/console`)).status).toBe(200);
    expect((await fetch(`${host.url}/auth/console`)).status).toBe(404);
  });

  it('is a listener by itself', async () => {
    host = await listen(access.handler);
    expect([(await post(QUERY)).status, (await fetch(`${host.url}/other`)).status]).toEqual([200, 404]);
  });

  it("keeps the cookies and Vary of the application's middleware", async () => {
    const own = (_, response, next) => next(void response.cookie('theme', 'dark').vary('Origin'));
    host = await listen(express().use(own, access.handler));
    const { headers } = await host.graphql(COOKIE_LOGIN, { path });
    expect(headers.getSetCookie().map((each) => each.split('=')[0])).toEqual([
      'theme',
      'fw_access',
      'fw_refresh',
    ]);
    expect(headers.get('vary')).toBe('Origin, Authorization, Cookie');
  });
});

it('stores a generated first admin, adds viewerFacts, and refuses once closed', async () => {
  const viewerFacts = jest.fn((_, { team }) => ({
    memberships: [{ type: 'Team', id: team, role: 'MEMBER' }],
  }));
  const context = ({ headers }) => ({ team: headers['x-team'] });
  const access = await createAccess({ ...SETTINGS, admin: undefined, typeDefs, context, viewerFacts });
  const host = await listen(access.handler);
  try {
    const token = await host.login(access.firstAdmin.email, access.firstAdmin.password);
    const headers = { Authorization: `Bearer ${token}`, 'X-Team': '7' };
    expect((await access.viewerOf(headers)).memberships).toMatchObject([{ type: 'Team', id: '7' }]);
    expect((await access.viewerOf(new Headers())).id).toBeNull();
    await expect(access.viewerOf({ headers })).rejects.toThrow('viewerOf(request.headers)');
    await expect(access.viewerOf({ authorization: 'Basic x' })).rejects.toMatchObject({
      status: 401,
      statusCode: 401,
    });

    viewerFacts.mockRejectedValueOnce(new Error('a private detail'));
    await expect(access.viewerOf(headers)).rejects.toMatchObject({
      status: 500,
      message: 'Internal server error.',
    });

    await access.close();
    await expect(access.viewerOf(headers)).rejects.toMatchObject({ status: 503 });
    expect((await host.graphql('{ __typename }', { path })).status).toBe(503);
  } finally {
    await Promise.all([host.close(), access.close()]);
  }
});

it('lets a request in flight finish before it closes', async () => {
  const access = await createAccess(SETTINGS);
  let closing;
  const host = await listen((request, response) => {
    access.handler(request, response);
    closing = access.close();
  });
  await expect(host.login(ADMIN.email, ADMIN.password).finally(host.close)).resolves.toMatch(/^ey/);
  await closing;
});
