import type { Operation } from '../state/use-api.js';

export interface Held {
  readonly roles: readonly string[];
  readonly permissions: readonly string[];
  readonly level: string | null;
  readonly clientId: string | null;
}

/**
 * The mutations that lead from one holding to another. Each names one role or
 * permission, so what someone else changed meanwhile stays. Additions come first: the last admin can then move
 * to another role that makes them one.
 */
export function holdingChanges(id: string, from: Held, to: Held): Operation[] {
  const call =
    (field: string, argument: string, type: string) =>
    (value: string | null): Operation => ({
      query: `mutation ($id: ID!, $value: ${type}) { ${field}(userId: $id, ${argument}: $value) { id } }`,
      variables: { id, value },
    });
  const only = (these: readonly string[], others: readonly string[]): string[] =>
    these.filter((name) => !others.includes(name));
  return [
    ...only(to.roles, from.roles).map(call('assignRole', 'role', 'String!')),
    ...only(to.permissions, from.permissions).map(call('grantPermission', 'permission', 'String!')),
    ...(to.level === from.level ? [] : [call('setLevel', 'level', 'AccessLevel!')(to.level)]),
    ...(to.clientId === from.clientId ? [] : [call('setClient', 'clientId', 'String')(to.clientId)]),
    ...only(from.permissions, to.permissions).map(call('revokePermission', 'permission', 'String!')),
    ...only(from.roles, to.roles).map(call('revokeRole', 'role', 'String!')),
  ];
}
