import { graphql, GraphQLError } from 'graphql';
import { guardedSchema } from '../../support/guarded-schema.js';

describe('a guarded field', () => {
  const api = guardedSchema(
    `type Query {
      open: Int @public
      member: Int @auth
      editor: Int @auth(requires: [EDITOR])
      permitted: Int @auth(permissions: ["post:edit", "post:read"])
      premium: Int @level(min: PREMIUM)
      both: Int @auth(requires: [EDITOR]) @level(min: BASIC)
      signUp: Int @guest
      notLoosened: Int @public @auth(requires: [ADMIN])
    }`,
    { root: { open: 1, member: 1, editor: 1, permitted: 1, premium: 1, both: 1, signUp: 1, notLoosened: 1 } },
  );

  it.each([
    ['guest', ['open', 'signUp']],
    ['user', ['open', 'member']],
    ['premium', ['open', 'member', 'premium']],
    ['editor', ['open', 'member', 'editor', 'permitted', 'both']],
    ['admin', ['open', 'member', 'editor', 'permitted', 'notLoosened']],
  ])('gives %s exactly %j, and runs no other resolver', async (who, fields) => {
    const { data } = await api.run(who, '{ open member editor permitted premium both signUp notLoosened }');
    expect(Object.keys(data).filter((name) => data[name] === 1)).toEqual(fields);
    expect(api.calls).toEqual(fields.map((name) => `Query.${name}`));
  });

  it('is null with an error at its real path that says what is unmet', async () => {
    expect(await api.raw('user', '{ open paid: premium }')).toEqual({
      data: { open: 1, paid: null },
      errors: [
        {
          message: 'Query.premium requires level PREMIUM or higher.',
          locations: [{ line: 1, column: 8 }],
          path: ['paid'],
          extensions: { code: 'FORBIDDEN', coordinate: 'Query.premium', unmet: { minLevel: 'PREMIUM' } },
        },
      ],
    });
  });

  it('tells a guest to sign in, and a member that signing in will not help', async () => {
    expect((await api.run('guest', '{ editor }')).errors).toEqual(['editor UNAUTHENTICATED Query.editor']);
    expect((await api.run('user', '{ signUp }')).errors).toEqual(['signUp FORBIDDEN Query.signUp']);
  });
});

describe('everything that applies', () => {
  it("requires the type's directives, those of its extensions and the field's together", async () => {
    const api = guardedSchema(
      `type Query { report: Report @public }
       type Report @auth(requires: [EDITOR]) { title: String @public  cost: Int @level(min: PREMIUM) }
       extend type Report @auth(requires: [USER]) @level(min: BASIC)`,
      { root: { report: { title: 'Q3', cost: 5 } } },
    );
    for (const who of ['premium', 'admin']) {
      expect(await api.run(who, '{ report { title } }')).toEqual({
        data: { report: null },
        errors: ['report FORBIDDEN Query.report'],
      });
      expect(api.calls).toEqual([]);
    }
    expect(await api.run('editor', '{ report { title cost } }')).toEqual({
      data: { report: { title: 'Q3', cost: null } },
      errors: ['report.cost FORBIDDEN Report.cost'],
    });
  });

  it('nulls the nearest nullable parent of a denied non-null field', async () => {
    const api = guardedSchema('type Query { rows: [Row] @public } type Row { id: ID  cost: Int! @auth }', {
      root: { rows: [{ id: '1', cost: 1 }] },
    });
    expect(await api.run('guest', '{ rows { id cost } }')).toEqual({
      data: { rows: [null] },
      errors: ['rows.0.cost UNAUTHENTICATED Row.cost'],
    });
  });

  it('makes each denial in a list a GraphQLError of its own', async () => {
    const { schema, viewer } = guardedSchema(
      'type Query { rows: [Row] @public } type Row { cost: Int @auth }',
      {
        root: { rows: [{}, {}] },
      },
    );
    const source = '{ rows { cost } }';
    const [first, second] = (await graphql({ schema, source, contextValue: { viewer: viewer('guest') } }))
      .errors;
    expect(second).toBeInstanceOf(GraphQLError);
    expect({ ...second }).toEqual({ ...first, path: ['rows', 1, 'cost'] });
    expect([second.name, second.nodes, second.positions, String(second)]).toEqual([
      'GraphQLError',
      first.nodes,
      first.positions,
      String(first),
    ]);
    Object.assign(second, { stack: 'changed' }).extensions.code = 'CHANGED';
    expect([second.stack, first.stack, first.extensions.code]).toEqual([
      'changed',
      expect.not.stringContaining('changed'),
      'UNAUTHENTICATED',
    ]);
  });

  it('lists 100 denials, then one error that counts the rest', async () => {
    const api = guardedSchema('type Query { rows: [Row] @public } type Row { cost: Int @auth }', {
      root: { rows: Array(250).fill({ cost: 1 }) },
    });
    const { data, errors } = await api.raw('guest', '{ rows { cost } }');
    expect(data).toEqual({ rows: Array(250).fill({ cost: null }) });
    expect(errors).toHaveLength(101);
    expect(errors[100]).toMatchObject({
      message: '150 more denials are not listed.',
      extensions: { code: 'UNAUTHENTICATED', omitted: 150 },
    });
  });
});

describe('FIELD rules', () => {
  const sdl = 'type Query { post: Post @public } type Post { title: String  body: String @auth }';
  const root = { post: { title: 'T', body: 'B' } };
  const ask = async (rules, who) =>
    (await guardedSchema(sdl, { root, rules }).run(who, '{ post { title body } }')).data.post;

  it('tighten a field that has no directive', async () => {
    const rules = [{ type: 'FIELD', key: 'Post.title', roles: ['EDITOR'] }];
    expect(await ask(rules, 'user')).toEqual({ title: null, body: 'B' });
    expect(await ask(rules, 'editor')).toEqual({ title: 'T', body: 'B' });
  });

  it('never loosen a directive or a wider rule', async () => {
    const open = { type: 'FIELD', key: 'Post.body', audience: 'ANYONE' };
    expect(await ask([open], 'guest')).toEqual({ title: 'T', body: null });
    expect(await ask([open, { type: 'FIELD', key: 'Post.*', roles: ['ADMIN'] }], 'user')).toEqual({
      title: null,
      body: null,
    });
  });

  it("apply one user's rule to that user alone, among viewers who hold the same", async () => {
    const api = guardedSchema(sdl, {
      root,
      rules: [{ type: 'FIELD', key: 'Post.body', audience: 'NOBODY', userId: 'a' }],
    });
    const bodyFor = async (id) => (await api.run({ id }, '{ post { body } }')).data.post.body;
    expect([await bodyFor('b'), await bodyFor('a'), await bodyFor('b')]).toEqual(['B', null, 'B']);
  });
});

describe('failures', () => {
  const sdl = 'type Query { a: Int @public }';

  it("leaves a resolver's own failure as it is", async () => {
    const a = () => Promise.reject(new Error('disk full'));
    expect((await guardedSchema(sdl, { root: { a } }).raw('user', '{ a }')).errors).toEqual([
      { message: 'disk full', locations: [{ line: 1, column: 3 }], path: ['a'] },
    ]);
  });

  it.each([
    ['rejects', () => Promise.reject(new Error('no session')), 'no session'],
    ['returns nothing', () => undefined, expect.stringContaining('must return policy.viewer')],
    ['returns a plain user', () => ({ id: '1', roles: ['ADMIN'] }), expect.stringContaining('must return')],
  ])('runs nothing when the viewer function %s', async (_, viewer, message) => {
    const api = guardedSchema(sdl, { root: { a: 1 }, viewer });
    expect(await api.run('admin', '{ a }')).toEqual({ data: { a: null }, errors: [message] });
    expect(api.calls).toEqual([]);
  });

  it('reads the viewer again for each operation on a context that is kept', async () => {
    const api = guardedSchema('type Query { a: Int @auth }');
    const contextValue = { viewer: api.viewer('user') };
    const ask = () => graphql({ schema: api.schema, source: '{ a }', rootValue: { a: 1 }, contextValue });
    expect((await ask()).data.a).toBe(1);
    contextValue.viewer = api.viewer('guest');
    expect((await ask()).data.a).toBeNull();
  });
});
