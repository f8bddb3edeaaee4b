import { In, type EntityManager } from 'typeorm';
import { UserEntity, UserPermissionEntity, UserRoleEntity, type UserRow } from './entities.js';
import { inBatches } from './in-batches.js';
import { isStorable } from './text.js';
import type { Store, UserRecord } from './types.js';

/** The users with these ids, in the same order, with null for an id that is not stored. */
export function usersByIds(store: Store, ids: readonly string[]): Promise<(UserRecord | null)[]> {
  return store.read((manager) => loadUsers(manager, ids));
}

/** `usersByIds` for work that is already under way. */
export async function loadUsers(
  manager: EntityManager,
  ids: readonly string[],
): Promise<(UserRecord | null)[]> {
  const found = new Map<string, UserRecord>();
  for (const batch of inBatches(ids.filter(isStorable))) {
    const rows = await manager.findBy(UserEntity, { id: In(batch) });
    for (const user of await withGrants(manager, rows)) found.set(user.id, user);
  }
  return ids.map((id) => found.get(id) ?? null);
}

/** Adds roles and permissions to one batch of rows, in two queries. */
export async function withGrants(manager: EntityManager, rows: readonly UserRow[]): Promise<UserRecord[]> {
  if (rows.length === 0) return [];
  const grants = new Map(rows.map(({ id }) => [id, { roles: [] as string[], permissions: [] as string[] }]));
  const where = { userId: In([...grants.keys()]) };
  for (const { userId, role } of await manager.findBy(UserRoleEntity, where)) {
    grants.get(userId)?.roles.push(role);
  }
  for (const { userId, permission } of await manager.findBy(UserPermissionEntity, where)) {
    grants.get(userId)?.permissions.push(permission);
  }
  return rows.map(({ id, email, name, status, level, clientId, createdAt, updatedAt }) => ({
    id,
    email,
    name,
    status,
    level,
    clientId,
    roles: grants.get(id)?.roles.sort() ?? [],
    permissions: grants.get(id)?.permissions.sort() ?? [],
    createdAt,
    updatedAt,
  }));
}
