import type { EntityManager } from 'typeorm';
import { RoleEntity, RoleInheritanceEntity, RolePermissionEntity, UserRoleEntity } from './entities.js';
import type { RoleRecord, Store } from './types.js';

/** Every role, in name order. */
export function listRoles(store: Store): Promise<RoleRecord[]> {
  return store.read(loadRoles);
}

/** `listRoles` for work that is already under way. */
export async function loadRoles(manager: EntityManager): Promise<RoleRecord[]> {
  const rows = await manager.find(RoleEntity, { order: { name: 'ASC' } });
  const roles = new Map(
    rows.map((row) => [row.name, { ...row, inherits: [] as string[], permissions: [] as string[] }]),
  );
  for (const { role, inherits } of await manager.find(RoleInheritanceEntity)) {
    roles.get(role)?.inherits.push(inherits);
  }
  for (const { role, permission } of await manager.find(RolePermissionEntity)) {
    roles.get(role)?.permissions.push(permission);
  }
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
