import type { Role } from '../state/types.js';

/** For each grant of these roles, the chains of inheritance that bring it, such as `MANAGER → EDITOR`. */
export function permissionOrigins(
  assigned: readonly string[],
  roles: readonly Role[],
): Map<string, string[]> {
  const byName = new Map(roles.map((role) => [role.name, role]));
  const chains = new Map(assigned.map((name) => [name, name]));
  const origins = new Map<string, string[]>();
  // A Map's iterator also visits what is added on the way, so each role is reached by a shortest chain.
  for (const [name, chain] of chains) {
    const { inherits = [], permissions = [] } = byName.get(name) ?? {};
    for (const parent of inherits) if (!chains.has(parent)) chains.set(parent, `${chain} → ${parent}`);
    for (const permission of permissions)
      origins.set(permission, [...(origins.get(permission) ?? []), chain]);
  }
  return origins;
}
