import { typesOf } from './schema-model.js';

export const roles = ['ADMIN', 'EDITOR', 'USER', 'AUDITOR'];
export const permissions = ['post:read', 'post:edit', 'audit:read'];
export const levels = ['INTRO', 'BASIC', 'PREMIUM'];
const grants = [...permissions, 'post:*'];
const ids = ['1', '2'];
const clients = ['web', 'app'];

/** What `createPolicy` takes, with FIELD rules about the model, often several for one key. */
export function randomPolicy(random, model) {
  const scopes = [{}, ...clients.map((clientId) => ({ clientId })), ...ids.map((userId) => ({ userId }))];
  const keys = random.times(0, 4, () => {
    const type = random.pick(typesOf(model, 'object', 'interface'));
    return `${type.name}.${random.chance(0.25) ? '*' : random.pick(type.fields).name}`;
  });
  const requirement = () =>
    random.pick([
      { audience: random.pick(['ANYONE', 'MEMBERS', 'GUESTS', 'NOBODY']) },
      { roles: [random.pick(roles)] },
      { permissions: [random.pick(permissions)] },
      { minLevel: random.pick(levels) },
    ]);
  return {
    roles: roles.map((name, n) => ({
      name,
      inherits: random.some(roles.slice(n + 1), 0.4),
      permissions: random.some(grants, 0.2),
    })),
    rules: [...new Set(keys)].flatMap((key) =>
      random.some(scopes, 0.45).map((scope) => ({
        type: 'FIELD',
        key,
        ...scope,
        ...requirement(),
        configurable: random.chance(0.8),
      })),
    ),
  };
}

/** What `policy.viewer` takes: a user, or null for a guest. */
export function randomUser(random) {
  if (random.chance(0.2)) return null;
  return {
    id: random.pick(ids),
    roles: random.some(roles, 0.35),
    permissions: random.some(grants, 0.2),
    level: random.pick([null, ...levels, 'PREMIUM']),
    clientId: random.pick([null, ...clients]),
  };
}
