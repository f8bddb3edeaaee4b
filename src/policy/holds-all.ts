import type { Viewer } from './types.js';

/** Whether `actor` holds every role, every grant and the level of `other`. Only a wildcard covers a wildcard. */
export function holdsAllOf(actor: Viewer, other: Viewer): boolean {
  return (
    other.roles.every((role) => actor.hasRole(role)) &&
    other.permissions.every((grant) => actor.hasPermission(grant)) &&
    (other.level === null || other.level === actor.level || actor.hasLevel(other.level))
  );
}
