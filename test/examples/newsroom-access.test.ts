import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defaultFieldResolver, Kind, parse } from 'graphql';
import { createDatabase } from '../../examples/newsroom/create-database.js';
import { generateAccounts } from '../../examples/newsroom/demo-accounts.js';
import { PostEntity } from '../../examples/newsroom/post.js';
import { createResolvers } from '../../examples/newsroom/resolvers.js';
import { seed } from '../../examples/newsroom/seed.js';
import { describeEachDatabase } from '../support/databases.js';
import { startServer } from '../support/start-server.js';

const schema = 'examples/newsroom/schema.graphql';
const isGuard = (directive) => directive.name.value !== 'public';
const guarded = parse(readFileSync(schema, 'utf8'))
  .definitions.filter((type) => type.kind === Kind.OBJECT_TYPE_DEFINITION)
  .flatMap((type) =>
    type.fields
      .filter((field) => [...type.directives, ...field.directives].some(isGuard))
      .map((field) => `${type.name.value}.${field.name.value}`),
  );

const EDITORS = ['editor', 'manager', 'admin'];
const MEMBERS = ['intro', 'reader', 'premium', ...EDITORS];
const VIEWERS = ['guest', ...MEMBERS];

/** For each guarded field: who may use it, and an operation that reaches it once. */
const expectations = {
  'Query.invitation': [['guest'], '{ invitation }'],
  'Query.drafts': [EDITORS, '{ drafts { totalCount } }'],
  'Query.figures': [['admin'], '{ figures { revenueCents } }'],
  'Post.summary': [MEMBERS, '{ post(id: 1) { summary } }'],
  'Post.body': [['reader', 'premium', ...EDITORS], '{ post(id: 1) { body } }'],
  'Post.analysis': [['premium', ...EDITORS], '{ post(id: 1) { analysis } }'],
  'Post.revenueCents': [['admin'], '{ post(id: 1) { revenueCents } }'],
  'Mutation.createPost': [EDITORS, 'mutation { createPost(input: { headline: "New" }) { id } }'],
  'Mutation.editPost': [EDITORS, 'mutation { editPost(id: 1, input: { summary: "Edited" }) { id } }'],
  'Mutation.publishPost': [['manager', 'admin'], 'mutation { publishPost(id: 4) { id } }'],
  'Mutation.deletePost': [['admin'], 'mutation { deletePost(id: 2) }'],
};

it('has an expectation for every guarded field of the newsroom', () => {
  expect(Object.keys(expectations).sort()).toEqual([...guarded].sort());
});

describeEachDatabase('the newsroom', (freshDatabaseUrl) => {
  const tokens = { guest: undefined };
  let folder, database, running, ran;
  const send = async (viewer, query, variables = {}) =>
    (await running.graphql(query, { token: tokens[viewer], variables })).body;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'newsroom-'));
    const databaseUrl = await freshDatabaseUrl();
    database = await createDatabase(databaseUrl, folder).initialize();
    const posts = database.getRepository(PostEntity);

    const resolvers = createResolvers(posts);
    for (const coordinate of guarded) {
      const [type, field] = coordinate.split('.');
      const resolve = resolvers[type][field] ?? defaultFieldResolver;
      resolvers[type][field] = (...args) => {
        ran.push(coordinate);
        return resolve(...args);
      };
    }
    running = await startServer({ schema, resolvers, databaseUrl });
    const accounts = generateAccounts({});
    await seed(running.server.admin, posts, accounts);

    tokens.admin = running.adminToken;
    for (const name of ['manager', 'editor', 'reader']) {
      tokens[name] = await running.login(accounts[name].email, accounts[name].password);
    }
    for (const name of ['intro', 'premium']) {
      const user = { email: `${name}@example.com`, password: accounts.reader.password };
      await running.server.admin.createUser({ ...user, roles: ['USER'], level: name.toUpperCase() });
      tokens[name] = await running.login(user.email, user.password);
    }
  });
  beforeEach(() => {
    ran = [];
  });
  afterAll(async () => {
    await running.close();
    await database.destroy();
    rmSync(folder, { recursive: true });
  });

  it('pages through published headlines and bylines for a guest, leaving drafts out', async () => {
    const query =
      'query ($after: ID) { posts(first: 2, after: $after) { nodes { id author { name } } next totalCount } }';
    const nodes = (...ids) => ids.map((id) => ({ id, author: { name: 'Demo editor' } }));
    expect(await send('guest', query)).toEqual({
      data: { posts: { nodes: nodes('3', '2'), next: '2', totalCount: 3 } },
    });
    expect(await send('guest', query, { after: '2' })).toEqual({
      data: { posts: { nodes: nodes('1'), next: null, totalCount: 3 } },
    });
    expect(await send('guest', '{ post(id: 4) { headline } }')).toEqual({ data: { post: null } });
  });

  it('works out the figures from the stored posts', async () => {
    expect(await send('admin', '{ figures { published drafts revenueCents } }')).toEqual({
      data: { figures: { published: 3, drafts: 1, revenueCents: 101_550 } },
    });
  });

  it.each([
    ['guest', ['/', '/login']],
    ['reader', ['/', '/account']],
    ['editor', ['/', '/account', '/analysis', '/desk']],
    ['admin', ['/', '/account', '/admin', '/analysis', '/desk']],
  ])('builds the menu of %s from the PAGE rules', async (viewer, paths) => {
    expect(await send(viewer, '{ menu { path } }')).toEqual({
      data: { menu: paths.map((path) => ({ path })) },
    });
  });

  it.each([
    ['BAD_USER_INPUT', '{ posts(first: 0) { next } }'],
    ['BAD_USER_INPUT', '{ post(id: "1x") { id } }'],
    ['BAD_USER_INPUT', 'mutation { createPost(input: { headline: " " }) { id } }'],
    ['BAD_USER_INPUT', 'mutation { editPost(id: 1, input: { headline: null }) { id } }'],
    ['NOT_FOUND', 'mutation { publishPost(id: 999) { id } }'],
  ])('answers %s to %s', async (code, query) => {
    expect((await send('admin', query)).errors.map((error) => error.extensions.code)).toEqual([code]);
  });

  const cases = Object.entries(expectations).flatMap(([coordinate, [allowed, query]]) =>
    VIEWERS.map((viewer) => ({ coordinate, viewer, query, allowed: allowed.includes(viewer) })),
  );

  it.each(cases.filter(({ allowed }) => !allowed))(
    'denies $coordinate to $viewer without running its resolver',
    async ({ coordinate, viewer, query }) => {
      const { data, errors } = await send(viewer, query);
      expect({
        value: (data?.post ?? data)?.[coordinate.split('.')[1]] ?? null,
        denials: errors.map(({ extensions }) => [extensions.code, extensions.coordinate]),
        ran,
      }).toEqual({
        value: null,
        denials: [[viewer === 'guest' ? 'UNAUTHENTICATED' : 'FORBIDDEN', coordinate]],
        ran: [],
      });
    },
  );

  it.each(cases.filter(({ allowed }) => allowed))(
    'gives $coordinate to $viewer',
    async ({ coordinate, viewer, query }) => {
      const { data, errors } = await send(viewer, query);
      expect({ value: (data.post ?? data)[coordinate.split('.')[1]], errors, ran }).toEqual({
        value: expect.anything(),
        errors: undefined,
        ran: [coordinate],
      });
    },
  );

  it('keeps every one of many posts written at once', async () => {
    const headlines = Array.from({ length: 20 }, (_, index) => `Café ☕ 🗞 ${index}`);
    const create =
      'mutation ($headline: String!) { createPost(input: { headline: $headline }) { headline draft } }';
    expect(await Promise.all(headlines.map((headline) => send('editor', create, { headline })))).toEqual(
      headlines.map((headline) => ({ data: { createPost: { headline, draft: true } } })),
    );
    const { data } = await send('editor', '{ drafts(first: 20) { nodes { headline } } }');
    expect(data.drafts.nodes.map((post) => post.headline).sort()).toEqual([...headlines].sort());
  });
});
