import fc from 'fast-check';

// The vocabulary is small so that generated rules, users and keys often meet.
const ROLES = ['ADMIN', 'A', 'a', 'É', '__proto__', 'constructor'];
const LEVELS = ['INTRO', 'BASIC', 'PREMIUM'];
const PERMISSIONS = ['post:edit', 'post:read', 'post:', 'post', 'poster', 'users:read', '__proto__'];
const GRANTS = [...PERMISSIONS, 'post:*', 'post*', 'users:*', '*'];
const KEYS = {
  PAGE: ['/', '/*', '/a', '/a/*', '/a/b', '/a/b/*', '/ab', '/b/*'],
  ACTION: ['*', 'a', 'a.*', 'a.b', 'a.b.*', 'ab', '__proto__'],
  FIELD: ['Post.*', 'Post.body', 'Post.id', 'Poster.*', 'User.id'],
};

const some = (values, maxLength = 2) => fc.shuffledSubarray(values, { maxLength });
const maybe = (...values) => fc.constantFrom(undefined, null, ...values);

export const roleNameArbitrary = fc.constantFrom(...ROLES, 'UNDECLARED');
export const permissionArbitrary = fc.constantFrom(...GRANTS);

/** Any requirement over the roles of `policyArbitrary`, including one that no one can meet. */
export const requirementArbitrary = fc.record({
  audience: maybe('ANYONE', 'ANYONE', 'MEMBERS', 'GUESTS', 'NOBODY'),
  roles: fc.oneof(maybe(), some(ROLES)),
  permissions: fc.oneof(maybe(), some(PERMISSIONS)),
  minLevel: fc.oneof(maybe(), maybe(...LEVELS)),
});

const ruleArbitrary = fc
  .tuple(
    fc.constantFrom(...Object.entries(KEYS).flatMap(([type, keys]) => keys.map((key) => ({ type, key })))),
    requirementArbitrary,
    fc.constantFrom({}, {}, { clientId: '1' }, { clientId: '2' }, { userId: '1' }, { userId: '2' }),
    maybe(true, false, false),
  )
  .map(([target, requirement, scope, configurable]) => ({
    ...target,
    ...(requirement.audience === 'GUESTS' ? { audience: 'GUESTS' } : requirement),
    ...scope,
    configurable,
  }));

/** A role inherits only from later ones, so there is no cycle. Spare roles move the others across words of bits. */
const rolesArbitrary = fc
  .tuple(fc.shuffledSubarray(ROLES, { minLength: ROLES.length }), fc.nat(70))
  .chain(([names, spare]) =>
    fc.tuple(
      ...Array.from({ length: spare }, (_, n) =>
        fc.constant({ name: `SPARE${n}`, permissions: [`spare:${n}`] }),
      ),
      ...names.map((name, index) =>
        fc.record({
          name: fc.constant(name),
          inherits: some(names.slice(index + 1), Math.min(2, names.length - index - 1)),
          permissions: some(GRANTS),
        }),
      ),
    ),
  );

/** Valid input for `createPolicy`, with keys in normal form. */
export const policyArbitrary = fc.record({
  roles: rolesArbitrary,
  rules: fc.uniqueArray(ruleArbitrary, {
    maxLength: 60,
    size: 'max',
    selector: (rule) => JSON.stringify([rule.type, rule.key, rule.clientId, rule.userId]),
  }),
  levels: fc.option(fc.shuffledSubarray(LEVELS, { minLength: LEVELS.length }), { nil: undefined }),
});

/** Input for `policy.viewer`; null is a guest. */
export const userArbitrary = fc.option(
  fc.record({
    id: fc.constantFrom('1', 1, '2', '3'),
    roles: fc.array(roleNameArbitrary, { maxLength: 3 }),
    permissions: fc.oneof(maybe(), some(GRANTS)),
    level: maybe(...LEVELS, 'UNKNOWN'),
    clientId: maybe('1', '1', '2', '3'),
  }),
);

const pathOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((parts) => `/${parts.join('')}`);

/** Paths with dot segments, queries, backslashes and every kind of encoding. */
export const awkwardPathArbitrary = pathOf([
  ...['a', 'a/', 'b', 'b/', '/', '/', '../', '..', './', '\\', '*', '?x', '#y', '%', '\n', 'é', '%C3%A9'],
  ...['%61', '%2F', '%2f', '%5C', '%2e%2E', '%252F', '%252e%252e', '%2561', '%25', '%3F', '%00'],
]);

/** The arguments of `allows`. */
export const questionArbitrary = fc.oneof(
  fc.tuple(fc.constant('PAGE'), pathOf(['a', 'a/', 'b', 'b/', 'c'])),
  fc.tuple(fc.constant('PAGE'), awkwardPathArbitrary),
  fc.tuple(
    fc.constant('ACTION'),
    fc.constantFrom(...KEYS.ACTION, 'a.', 'a.c', 'a.b.c', 'a.b.c.d', 'ab.c', 'toString'),
  ),
  fc.tuple(fc.constant('FIELD'), fc.constantFrom(...KEYS.FIELD, 'Post.title', 'Poster.id', 'Tag.id')),
);
