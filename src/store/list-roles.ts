import { setImmediate } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { UserRoleEntity } from './entities.js';
import type { RoleRecord, Store } from './types.js';

/** Every role, in name order. */
export function listRoles(store: Store): Promise<RoleRecord[]> {
  return store.read(loadRoles);
}

/** `listRoles` for work that is already under way. */
export async function loadRoles(manager: EntityManager): Promise<RoleRecord[]> {
  // SQLite answers without giving the event loop a turn, and a policy is compiled before and after this.
  await setImmediate();
  // Plain SQL: making entities of thousands of rows would hold up requests.
  const rows = await manager.query<Omit<RoleRecord, 'inherits' | 'permissions'>[]>(
    'SELECT name, description, version FROM fw_roles ORDER BY name',
  );
  const roles = new Map(
    rows.map((row) => [row.name, { ...row, inherits: [] as string[], permissions: [] as string[] }]),
  );
  for (const [part, sql] of [
    ['inherits', 'SELECT role, inherits AS name FROM fw_role_inheritance'],
    ['permissions', 'SELECT role, permission AS name FROM fw_role_permissions'],
  ] as const) {
    for (const { role, name } of await manager.query<{ role: string; name: string }[]>(sql))
      roles.get(role)?.[part].push(name);
  }
  await setImmediate();
  for (const role of roles.values()) {
    role.inherits.sort();
    role.permissions.sort();
  }
  return [...roles.values()];
}

/** How many users hold each of these roles directly. */
export async function countMembers(store: Store, roles: readonly string[]): Promise<number[]> {
  const rows = await store.read((manager) =>
    manager
      .createQueryBuilder(UserRoleEntity, 'held')
      .select('held.role', 'role')
      .addSelect('COUNT(*)', 'members')
      .groupBy('held.role')
      .getRawMany<{ role: string; members: number | string }>(),
  );
  const counts = new Map(rows.map(({ role, members }) => [role, Number(members)]));
  return roles.map((role) => counts.get(role) ?? 0);
}
