import { describeEachDatabase } from '../support/databases.js';
import { PASSWORD, startApi } from './api-client.js';

const ROLE = '{ name description inherits permissions version }';
const RULE = '{ id type key audience roles permissions minLevel clientId userId configurable value version }';

describeEachDatabase('roles, rules and the audit log in the built-in API', (freshDatabaseUrl) => {
  let api;
  const change = async (call) => Object.values(await api.data(`mutation { ${call} }`))[0];
  beforeAll(async () => (api = await startApi(await freshDatabaseUrl())));
  afterAll(() => api.close());

  it('creates, changes, lists and deletes a role', async () => {
    const role = {
      name: 'CHIEF',
      description: 'Leads',
      inherits: ['EDITOR'],
      permissions: ['a:*'],
      version: 1,
    };
    expect(
      await change(
        `createRole(input: { name: "CHIEF", description: "Leads", inherits: ["EDITOR"], permissions: ["a:*"] }) ${ROLE}`,
      ),
    ).toEqual(role);
    const changed = { ...role, permissions: ['b:c'], version: 2 };
    expect(
      await change(`updateRole(name: "CHIEF", input: { permissions: ["b:c"] }, expectedVersion: 1) ${ROLE}`),
    ).toEqual(changed);
    expect((await api.data(`{ roles ${ROLE} }`)).roles).toContainEqual(changed);

    expect(await change('deleteRole(name: "CHIEF")')).toBe(true);
    expect(await api.data('{ roles { name } }')).toEqual({
      roles: [{ name: 'ADMIN' }, { name: 'EDITOR' }, { name: 'USER' }],
    });
  });

  it('puts, replaces and deletes a rule, each in force at once', async () => {
    const { token } = await api.signIn('visitor', { clientId: 'web' });
    const allowed = async () =>
      (await api.data('{ me { allows(type: PAGE, key: "/shop/1") } }', {}, token)).me.allows;
    expect(await allowed()).toBe(false);

    const rule = await change(
      `putRule(input: { type: PAGE, key: "/shop/*", clientId: "web", value: "Shop" }) ${RULE}`,
    );
    expect(rule).toEqual({
      ...{
        id: expect.any(String),
        type: 'PAGE',
        key: '/shop/*',
        audience: 'MEMBERS',
        roles: [],
        permissions: [],
      },
      ...{ minLevel: null, clientId: 'web', userId: null, configurable: true, value: 'Shop', version: 1 },
    });
    expect(await allowed()).toBe(true);

    expect(
      await change(
        `putRule(input: { type: PAGE, key: "/shop/*", clientId: "web", minLevel: PREMIUM }, expectedVersion: 1) ${RULE}`,
      ),
    ).toEqual({ ...rule, minLevel: 'PREMIUM', value: null, version: 2 });
    expect(await allowed()).toBe(false);

    expect(await change(`deleteRule(id: "${rule.id}")`)).toBe(true);
    expect(await api.data('{ rules(search: "/shop") { nodes { id } } }')).toEqual({ rules: { nodes: [] } });
  });

  it('records who changed what, with before and after, and never a password', async () => {
    const { me } = await api.data('{ me { user { id email } } }');
    const { id } = await api.addUser('audited', { password: PASSWORD, level: 'INTRO' });
    await change(`setLevel(userId: "${id}", level: BASIC) { id }`);
    const { auditLog } = await api.data(
      `{ auditLog(targetId: "${id}") { nodes { at actorId actor action targetType targetId before after } } }`,
    );
    const shared = {
      at: expect.stringMatching(/^\d{4}-.*Z$/),
      ...{ actorId: me.user.id, actor: me.user.email, targetType: 'USER', targetId: id },
    };
    const levelIn = (json) => json && JSON.parse(json).level;
    expect(
      auditLog.nodes.map((entry) => ({
        ...entry,
        before: levelIn(entry.before),
        after: levelIn(entry.after),
      })),
    ).toEqual([
      { ...shared, action: 'setLevel', before: 'INTRO', after: 'BASIC' },
      { ...shared, action: 'createUser', before: null, after: 'INTRO' },
    ]);
    expect(JSON.stringify(auditLog)).not.toMatch(/argon2|passphrase/);
    expect(
      await api.data(`{ auditLog(action: "setLevel", actorId: "${me.user.id}") { totalCount } }`),
    ).toEqual({
      auditLog: { totalCount: 1 },
    });
  });

  describe('refusals', () => {
    beforeAll(async () => {
      await change('createRole(input: { name: "LOW" }) { name }');
      await change('createRole(input: { name: "HIGH", inherits: ["LOW"] }) { name }');
      await change('putRule(input: { type: ACTION, key: "export", roles: ["HIGH"] }) { id }');
    });

    it.each([
      ['CONFLICT', 'createRole(input: { name: "LOW" }) { name }'],
      ['BAD_USER_INPUT', 'createRole(input: { name: "" }) { name }'],
      ['BAD_USER_INPUT', 'createRole(input: { name: "NEW", inherits: ["NOPE"] }) { name }'],
      ['BAD_USER_INPUT', 'updateRole(name: "LOW", input: { inherits: ["HIGH"] }) { name }'],
      ['CONFLICT', 'updateRole(name: "LOW", input: { description: "x" }, expectedVersion: 7) { name }'],
      ['NOT_FOUND', 'updateRole(name: "NOPE", input: { description: "x" }) { name }'],
      ['NOT_FOUND', 'deleteRole(name: "NOPE")'],
      ['CONFLICT', 'deleteRole(name: "EDITOR")'],
      ['CONFLICT', 'deleteRole(name: "HIGH")'],
      ['BAD_USER_INPUT', 'putRule(input: { type: ACTION, key: "a", roles: ["NOPE"] }) { id }'],
      ['BAD_USER_INPUT', 'putRule(input: { type: PAGE, key: "" }) { id }'],
      ['CONFLICT', 'putRule(input: { type: ACTION, key: "export" }, expectedVersion: 7) { id }'],
      ['CONFLICT', 'putRule(input: { type: FIELD, key: "Mutation.*", audience: NOBODY }) { id }'],
      ['NOT_FOUND', 'deleteRule(id: "999999")'],
    ])('answers %s to %s and writes nothing', async (code, call) => {
      const state = `{ roles ${ROLE} rules { nodes ${RULE} } auditLog { totalCount } }`;
      const before = await api.data(state);
      expect(await api.codes(`mutation { ${call} }`)).toEqual([code]);
      expect(await api.data(state)).toEqual(before);
    });
  });
});
