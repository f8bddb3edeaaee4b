import { describeEachDatabase } from '../support/databases.js';
import { startApi } from './api-client.js';

describeEachDatabase('explanations in the built-in API', (freshDatabaseUrl) => {
  let api, editor;
  const explain = async (args, selection = 'allowed') =>
    (await api.data(`{ explain(${args}) { ${selection} } }`)).explain;

  beforeAll(async () => {
    api = await startApi(await freshDatabaseUrl());
    editor = await api.signIn('editor', { roles: ['EDITOR'], level: 'BASIC' });
    await api.data(`mutation {
      desk: putRule(input: { type: PAGE, key: "/desk/*", roles: ["EDITOR"], minLevel: PREMIUM }) { id }
      login: putRule(input: { type: PAGE, key: "/login", audience: GUESTS }) { id }
      web: putRule(input: { type: ACTION, key: "share", clientId: "web", permissions: ["post:share"] }) { id }
    }`);
  });
  afterAll(() => api.close());

  it('names the rule and the part that a stored user fails', async () => {
    expect(
      await explain(
        `type: PAGE, key: "/desk/today", userId: "${editor.id}"`,
        'allowed reason checks { source requirement { roles minLevel } unmet { roles minLevel } }',
      ),
    ).toEqual({
      allowed: false,
      reason: expect.stringContaining('PREMIUM'),
      checks: [
        {
          source: expect.stringContaining('/desk/*'),
          requirement: { roles: ['EDITOR'], minLevel: 'PREMIUM' },
          unmet: { roles: null, minLevel: 'PREMIUM' },
        },
      ],
    });
  });

  it.each([
    ['type: PAGE, key: "/login"', true],
    ['type: PAGE, key: "/login", userId: null, roles: null', true],
    ['type: PAGE, key: "/login", roles: []', false],
    ['type: PAGE, key: "/desk", roles: ["EDITOR"], level: PREMIUM', true],
    ['type: PAGE, key: "/desk", roles: ["ADMIN"], level: PREMIUM', false],
    ['type: ACTION, key: "share", permissions: ["post:*"], clientId: "web"', true],
    ['type: ACTION, key: "share", permissions: ["post:*"]', false],
    ['type: FIELD, key: "Query.report"', false],
    ['type: FIELD, key: "Query.report", roles: ["EDITOR"]', true],
    ['type: FIELD, key: "Query.nothing", roles: ["ADMIN"]', false],
  ])('decides (%s) as %s', async (args, allowed) => {
    expect(await explain(args)).toEqual({ allowed });
  });

  it('says that a suspended user is denied even a public field', async () => {
    const { id } = await api.addUser('suspended');
    await api.data(`mutation { setStatus(userId: "${id}", status: SUSPENDED) { id } }`);
    expect(await explain(`type: FIELD, key: "Query.me", userId: "${id}"`, 'allowed reason')).toEqual({
      allowed: false,
      reason: expect.stringContaining('suspended'),
    });
  });

  it.each([
    ['userId: "nobody"', 'NOT_FOUND'],
    ['userId: "nobody", roles: []', 'BAD_USER_INPUT'],
    ['roles: ["EDITORS"]', 'BAD_USER_INPUT'],
  ])('refuses (%s) with %s', async (args, code) => {
    expect(await api.codes(`{ explain(type: PAGE, key: "/", ${args}) { allowed } }`)).toEqual([code]);
  });

  it('agrees with enforcement on directives and FIELD rules, at both endpoints', async () => {
    const answers = async (field) => {
      const key = `Report.${field}`;
      const own = `{ me { allows(type: FIELD, key: "${key}") permittedFields } }`;
      const { me } = await api.data(own, {}, editor.token);
      const apart = await api.graphql(own, { token: editor.token, path: '/access/graphql' });
      expect(apart.body).toEqual({ data: { me } });
      return [
        (await api.codes(`{ report { ${field} } }`, {}, editor.token)).length === 0,
        me.allows,
        me.permittedFields.includes(key),
        (await explain(`type: FIELD, key: "${key}", userId: "${editor.id}"`)).allowed,
      ];
    };
    expect(await answers('forecast')).toEqual([false, false, false, false]);
    expect(await answers('title')).toEqual([true, true, true, true]);
    await api.data(
      'mutation { putRule(input: { type: FIELD, key: "Report.title", roles: ["ADMIN"] }) { id } }',
    );
    expect(await answers('title')).toEqual([false, false, false, false]);
  });
});
