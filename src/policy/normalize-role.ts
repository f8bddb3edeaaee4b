import type { InputPath } from './policy-error.js';
import { readNames, readObject, readOptional, readPermission, readRoleName, readText } from './read-input.js';
import type { Role } from './types.js';

const KEYS = ['name', 'description', 'inherits', 'permissions'];

/** Checks the shape of one role and fills in its defaults. `createPolicy` checks what it refers to. */
export function normalizeRole(input: unknown, path: InputPath = []): Role {
  const role = readObject(input, path, KEYS);
  return Object.freeze({
    name: readRoleName(role.name, [...path, 'name']),
    description: readOptional(role.description, [...path, 'description'], readText),
    inherits: readNames(role.inherits, [...path, 'inherits'], readRoleName),
    permissions: readNames(role.permissions, [...path, 'permissions'], readPermission),
  });
}
