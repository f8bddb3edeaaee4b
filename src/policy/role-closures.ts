import type { Role } from './types.js';

/** How many distinct role sets one policy remembers. The oldest goes first; viewers keep their own. */
export const MAX_CLOSURES = 2048;

/** Everything that a set of roles holds, inheritance included. Viewers with the same roles share one. */
export interface Closure {
  hasRole(role: string): boolean;
  hasPermission(permission: string): boolean;
  roles(): readonly string[];
  permissions(): readonly string[];
}

/** Numbers every role and grant, so that a set of either is a row of bits. */
interface Numbering {
  readonly roles: readonly Role[];
  readonly roleIds: Map<string, number>;
  readonly grantIds: Map<string, number>;
  /** Wildcard grants, by what comes before the `*`. */
  readonly prefixIds: Map<string, number>;
  readonly prefixLengths: readonly number[];
}

/** Returns the function that finds the closure of some roles. Roles that are not declared add nothing to it. */
export function roleClosures(roles: readonly Role[]): (held: readonly string[]) => Closure {
  const numbering = numberRoles(roles);
  const cache = new Map<string, Closure>();
  return (held) => {
    const ids = new Set<number>();
    for (const name of held) {
      const id = numbering.roleIds.get(name);
      if (id !== undefined) ids.add(id);
    }
    const key = [...ids].sort((a, b) => a - b).join();
    let closure = cache.get(key);
    if (!closure) {
      if (cache.size >= MAX_CLOSURES) cache.delete(cache.keys().next().value ?? '');
      closure = close(numbering, ids);
      cache.set(key, closure);
    }
    return closure;
  };
}

function numberRoles(roles: readonly Role[]): Numbering {
  const roleIds = new Map<string, number>();
  const grantIds = new Map<string, number>();
  const prefixIds = new Map<string, number>();
  roles.forEach((role, id) => {
    roleIds.set(role.name, id);
    for (const grant of role.permissions) {
      if (grantIds.has(grant)) continue;
      if (grant.endsWith('*')) prefixIds.set(grant.slice(0, -1), grantIds.size);
      grantIds.set(grant, grantIds.size);
    }
  });
  const prefixLengths = [...new Set([...prefixIds.keys()].map((prefix) => prefix.length))];
  return { roles, roleIds, grantIds, prefixIds, prefixLengths };
}

function close(
  { roles, roleIds, grantIds, prefixIds, prefixLengths }: Numbering,
  held: Set<number>,
): Closure {
  const roleBits = new Int32Array(Math.ceil(roles.length / 32));
  const grantBits = new Int32Array(Math.ceil(grantIds.size / 32));
  let hasWildcard = false;
  const pending: (number | undefined)[] = [...held];
  while (pending.length > 0) {
    const id = pending.pop();
    const role = id === undefined ? undefined : roles[id];
    if (!role || hasBit(roleBits, id)) continue;
    setBit(roleBits, id);
    for (const parent of role.inherits) pending.push(roleIds.get(parent));
    for (const grant of role.permissions) {
      setBit(grantBits, grantIds.get(grant));
      hasWildcard ||= grant.endsWith('*');
    }
  }

  let roleNames: readonly string[] | undefined;
  let grantNames: readonly string[] | undefined;
  return {
    hasRole: (role) => hasBit(roleBits, roleIds.get(role)),
    hasPermission: (permission) =>
      hasBit(grantBits, grantIds.get(permission)) ||
      (hasWildcard &&
        prefixLengths.some((length) => hasBit(grantBits, prefixIds.get(permission.slice(0, length))))),
    roles: () => (roleNames ??= namesIn(roleBits, roleIds)),
    permissions: () => (grantNames ??= namesIn(grantBits, grantIds)),
  };
}

function hasBit(bits: Int32Array, id: number | undefined): boolean {
  return id !== undefined && ((bits[id >>> 5] ?? 0) & (1 << (id & 31))) !== 0;
}

function setBit(bits: Int32Array, id: number | undefined): void {
  if (id !== undefined) bits[id >>> 5] = (bits[id >>> 5] ?? 0) | (1 << (id & 31));
}

function namesIn(bits: Int32Array, ids: ReadonlyMap<string, number>): readonly string[] {
  const names: string[] = [];
  ids.forEach((id, name) => {
    if (hasBit(bits, id)) names.push(name);
  });
  return Object.freeze(names.sort());
}
