import { createPolicy, PolicyError } from '../../src/policy/index.js';

const rule = (parts) => ({ rules: [{ type: 'PAGE', key: '/a', ...parts }] });
const chain = (length) => Array.from({ length }, (_, n) => ({ name: `R${n}`, inherits: [`R${n + 1}`] }));
const refusal = (path) => expect.objectContaining({ name: 'PolicyError', code: 'INVALID_POLICY', path });

describe('createPolicy', () => {
  it('fills in defaults, normalises keys and adds ADMIN', () => {
    const { roles, rules, levels } = createPolicy({
      roles: [{ name: 'संपादक' }],
      ...rule({ key: '//a/./caf%C3%A9/*' }),
    });
    expect({ roles, rules, levels }).toEqual({
      roles: [
        { name: 'संपादक', description: null, inherits: [], permissions: [] },
        { name: 'ADMIN', description: null, inherits: [], permissions: ['*'] },
      ],
      rules: [
        {
          type: 'PAGE',
          key: '/a/café/*',
          audience: 'MEMBERS',
          roles: [],
          permissions: [],
          minLevel: null,
          clientId: null,
          userId: null,
          configurable: true,
          value: null,
        },
      ],
      levels: ['INTRO', 'BASIC', 'PREMIUM'],
    });
    expect(createPolicy({ roles, rules, levels })).toMatchObject({ roles, rules, levels });
  });

  it.each([
    ['no input', undefined, []],
    ['an unknown key', { role: [] }, ['role']],
    ['roles that are not a list', { roles: { A: {} } }, ['roles']],
    ['a role that is a string', { roles: ['A'] }, ['roles', 0]],
    ['a role name with a space', { roles: [{ name: 'A B' }] }, ['roles', 0, 'name']],
    ['a long role name', { roles: [{ name: 'a'.repeat(101) }] }, ['roles', 0, 'name']],
    ['a role declared twice', { roles: [{ name: 'A' }, { name: 'A' }] }, ['roles', 1, 'name']],
    ['an unknown parent', { roles: [{ name: 'A', inherits: ['B'] }] }, ['roles', 0, 'inherits', 0]],
    ['a role that inherits itself', { roles: [{ name: 'A', inherits: ['A'] }] }, ['roles', 0, 'inherits', 0]],
    ['a level declared twice', { levels: ['A', 'A'] }, ['levels', 1]],
    ['role for roles', rule({ role: ['ADMIN'] }), ['rules', 0, 'role']],
    ['roles as a string', rule({ roles: 'ADMIN' }), ['rules', 0, 'roles']],
    ['an unknown role', rule({ roles: ['ADMIN', 'admin'] }), ['rules', 0, 'roles', 1]],
    ['an unknown level', rule({ minLevel: 'GOLD' }), ['rules', 0, 'minLevel']],
    ['an unknown type', rule({ type: 'page' }), ['rules', 0, 'type']],
    ['an unknown audience', rule({ audience: 'ALL' }), ['rules', 0, 'audience']],
    ['configurable as text', rule({ configurable: 'false' }), ['rules', 0, 'configurable']],
    ['both scopes', rule({ clientId: 'c', userId: 'u' }), ['rules', 0, 'userId']],
    ['an empty scope', rule({ clientId: '' }), ['rules', 0, 'clientId']],
    ['guests with a level', rule({ audience: 'GUESTS', minLevel: 'INTRO' }), ['rules', 0, 'audience']],
    [
      'two spellings of one key',
      { rules: [...rule().rules, ...rule({ key: '/a/' }).rules] },
      ['rules', 1, 'key'],
    ],
  ])('refuses %s and says where', (_, input, path) => {
    expect(() => createPolicy(input)).toThrow(refusal(path));
  });

  it.each(['', 'a b', 'a,b', 'a;b', 'a|b', '*:read', 'a**', 'a'.repeat(191)])(
    'refuses the permission %j',
    (name) => {
      expect(() => createPolicy({ roles: [{ name: 'A', permissions: [name] }] })).toThrow(
        refusal(['roles', 0, 'permissions', 0]),
      );
    },
  );

  it.each([
    ...['', 'a', '*', '/a*', '/*/a', '/a?b', '/%zz', '/a%2Fb', '/a\\b', '/a%00', `/${'a'.repeat(255)}`].map(
      (key) => ['PAGE', key],
    ),
    ...['', 'a*', '*.a', 'a..b', 'a b'].map((key) => ['ACTION', key]),
    ...['*', 'Post', '*.id', 'Post.b*', 'Post.a.b'].map((key) => ['FIELD', key]),
  ])('refuses the %s key %j', (type, key) => {
    expect(() => createPolicy(rule({ type, key }))).toThrow(refusal(['rules', 0, 'key']));
  });

  it('prints a cycle without the roles that lead to it', () => {
    expect(() => createPolicy({ roles: [...chain(2), { name: 'R2', inherits: ['R1'] }] })).toThrow(
      new PolicyError(
        'roles[2].inherits[0]: Roles inherit in a cycle: R1 -> R2 -> R1. Remove one of these links.',
      ),
    );
  });

  it('follows a chain of 10,000 roles', () => {
    const policy = createPolicy({ roles: [...chain(10_000), { name: 'R10000', permissions: ['deep'] }] });
    const viewer = policy.viewer({ id: 1, roles: ['R0'] });
    expect([viewer.roles.length, viewer.hasPermission('deep'), viewer.hasRole('ADMIN')]).toEqual([
      10_001,
      true,
      false,
    ]);
  });

  it('cannot be changed through its input or its output', () => {
    const input = { roles: [{ name: 'A', inherits: [] }], ...rule({ roles: ['ADMIN'] }) };
    const policy = createPolicy(input);
    input.roles[0].inherits.push('ADMIN');
    input.rules[0].roles.push('A');
    const viewer = policy.viewer({ id: 1, roles: ['A'] });
    expect(viewer.allows('PAGE', '/a')).toBe(false);
    const exposed = [
      policy,
      policy.roles,
      policy.roles[0],
      policy.levels,
      policy.rules,
      policy.rules[0],
      policy.rules[0].roles,
      viewer,
      viewer.roles,
    ];
    expect(exposed.filter((value) => !Object.isFrozen(value))).toEqual([]);
  });
});
