import { randomUUID } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAccessTokens } from '../../dist/identity/access-tokens.js';
import { createCloser } from '../../dist/server/create-closer.js';
import { createLogger } from '../../dist/server/telemetry/logger.js';
import { openTokens } from '../../dist/server/open-identity.js';
import { openRights } from '../../dist/server/open-rights.js';
import { readSettings } from '../../dist/server/settings/settings.js';
import { insertRows } from '../../dist/store/queries/insert-rows.js';
import { scratch, startProcess } from './processes.js';

export const SECRET = 'for benchmarks only';
const DAY = 86_400;

/** `fieldwarden serve` with its default settings, on a SQLite file of its own. `prepare` can fill that first. */
export async function serve(sdl, flags, prepare) {
  const folder = mkdtempSync(join(scratch, 'server-'));
  writeFileSync(join(folder, 'schema.graphql'), sdl);
  const env = { DATABASE_URL: `sqlite:${folder}/db`, FIELDWARDEN_SECRET: SECRET };
  const start = (...more) =>
    startProcess(['dist/cli/main.js', 'serve', '--schema', folder, ...flags, ...more], env);
  await (await start()).stop();
  const prepared = await withDatabase(env, prepare);
  return { ...(await start()), ...prepared, env, startAnother: start };
}

/** Stores rows directly, since signing in a million users would measure Argon2. The tokens are the server's own. */
export async function withDatabase(env, work) {
  const settings = readSettings(env);
  const log = createLogger('error');
  const closer = createCloser(log);
  const levels = ['INTRO', 'BASIC', 'PREMIUM'];
  const { store, rights } = await openRights({ settings, levels, log, closer, patient: true });
  const { keys } = await openTokens(settings, { store, rights });
  const tokens = createAccessTokens(keys, { ...settings, lifetimeSeconds: DAY });
  const insert = (table, rows) => store.transaction((manager) => insertRows(manager, table, rows));

  /** Adds `count` users, of whom `signedIn`, evenly spread, have a login. Resolves to those. */
  async function addUsers(count, rolesOf, signedIn = count) {
    const active = [];
    for (let from = 0; from < count; from += 50_000) {
      const users = Array.from({ length: Math.min(50_000, count - from) }, (_, n) => ({
        id: randomUUID(),
        loginId: (from + n) % (count / signedIn) === 0 ? randomUUID() : null,
        roles: rolesOf(from + n),
      }));
      const same = {
        nameKey: '',
        passwordHash: 'x',
        status: 'ACTIVE',
        level: 'PREMIUM',
        createdAt: 0,
        updatedAt: 0,
      };
      await insert(
        'fw_users',
        users.map(({ id }) => ({ id, email: `${id}@example.com`, emailKey: `${id}@example.com`, ...same })),
      );
      await insert(
        'fw_user_roles',
        users.flatMap(({ id, roles }) => roles.map((role) => ({ userId: id, role }))),
      );
      active.push(...users.filter(({ loginId }) => loginId));
    }
    const expiresAt = Date.now() + DAY * 1000;
    await insert(
      'fw_logins',
      active.map(({ id, loginId }) => ({ id: loginId, userId: id, salt: '', expiresAt })),
    );
    for (const user of active) user.token = await tokenFor(user);
    return active;
  }

  async function tokenFor({ id, loginId, roles }) {
    const login = { id: loginId, userId: id, expiresAt: new Date(Date.now() + DAY * 1000) };
    return (await tokens.issue({ roles, level: 'PREMIUM', clientId: null }, login)).accessToken;
  }

  /** Roles as `{ name, inherits, permissions }`. */
  async function addRoles(roles) {
    const pairs = (part, column) =>
      roles.flatMap((role) => role[part].map((name) => ({ role: role.name, [column]: name })));
    await insert(
      'fw_roles',
      roles.map(({ name }) => ({ name, version: 1 })),
    );
    await insert('fw_role_inheritance', pairs('inherits', 'inherits'));
    await insert('fw_role_permissions', pairs('permissions', 'permission'));
  }

  /** Gives every stored user `role` in team 0, and in `count - 1` of 50,000 other teams. */
  const addMemberships = (count, role) =>
    store.transaction((manager) =>
      manager.query(
        `WITH RECURSIVE turns(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM turns WHERE n + 1 < ${count})
         INSERT INTO fw_memberships (userId, placeType, placeId, role)
         SELECT id, 'Team', IIF(n = 0, 0, 1 + (fw_users.rowid * ${count} + n) % 50000), ?
         FROM fw_users CROSS JOIN turns ORDER BY id`,
        [role],
      ),
    );

  try {
    return await work({ insert, addUsers, addRoles, addMemberships, tokenFor, jwks: await keys.jwks() });
  } finally {
    await closer.close();
  }
}

function post(url, token, query, variables = {}) {
  return fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
    body: JSON.stringify({ query, variables }),
  });
}

export const ask = async (...request) => (await post(...request)).json();

/** As `ask`, for an operation that must succeed. */
export async function mustAsk(...request) {
  const { data, errors } = await ask(...request);
  if (errors) throw new Error(errors[0].message);
  return data;
}
