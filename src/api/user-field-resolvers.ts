import DataLoader from 'dataloader';
import { GraphQLError } from 'graphql';
import type { UserRecord } from '../store/types.js';
import { usersByIds } from '../store/users-by-ids.js';
import type { AccessServices, Resolver, ResolverMap } from './types.js';

/** What a resolver of a `User` field returns: an id, and whatever else it has at hand. */
type UserReference = { readonly id: string | number } & Partial<Omit<UserRecord, 'id'>>;

const READ_USERS = { permissions: ['users:read'] };

/**
 * The fields of `User`. An application may return a user from a public field, such as a post's author, so all
 * but the id and the name are for that user and holders of `users:read` alone, however they were reached.
 */
export function userFieldResolvers({ store }: AccessServices): ResolverMap {
  // The loader outlives requests, so it only batches and remembers nothing.
  const users = new DataLoader<string, UserRecord | null>(
    async (ids) => {
      const found = await usersByIds(store, [...new Set(ids)]);
      const byId = new Map(found.map((user) => [user?.id, user]));
      return ids.map((id) => byId.get(id) ?? null);
    },
    { cache: false },
  );

  function read(user: UserReference, field: keyof UserRecord): unknown {
    if (user[field] !== undefined) return serialize(user[field]);
    return users.load(String(user.id)).then((stored) => serialize(stored?.[field]));
  }

  function privately(field: keyof UserRecord): Resolver {
    return (user: UserReference, _, { viewer }) => {
      const unmet = viewer.id === String(user.id) ? null : viewer.unmet(READ_USERS);
      if (unmet === null) return read(user, field);
      throw new GraphQLError(`User.${field} of another user needs the permission users:read.`, {
        extensions: { code: 'FORBIDDEN', coordinate: `User.${field}`, unmet },
      });
    };
  }

  return {
    User: {
      name: (user: UserReference) => read(user, 'name'),
      email: privately('email'),
      status: privately('status'),
      roles: privately('roles'),
      permissions: privately('permissions'),
      level: privately('level'),
      clientId: privately('clientId'),
      createdAt: privately('createdAt'),
      updatedAt: privately('updatedAt'),
    },
  };
}

function serialize(value: unknown): unknown {
  return value instanceof Date ? value.toISOString() : value;
}
