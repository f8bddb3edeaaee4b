import { makeExecutableSchema } from '@graphql-tools/schema';
import { createPolicy, directiveTypeDefs, protectSchema, SchemaError } from 'fieldwarden';
import { defaultFieldResolver, graphql, isObjectType } from 'graphql';

export const ROLES = [
  { name: 'ADMIN', inherits: ['EDITOR'] },
  { name: 'EDITOR', inherits: ['USER'], permissions: ['post:*'] },
  { name: 'USER' },
];

export const USERS = {
  guest: null,
  user: { id: '1', roles: ['USER'], level: 'INTRO' },
  premium: { id: '2', roles: ['USER'], level: 'PREMIUM' },
  editor: { id: '3', roles: ['EDITOR'], level: 'BASIC' },
  admin: { id: '4', roles: ['ADMIN'], level: 'INTRO' },
};

/** A protected schema that records each resolver call, and answers from `root` unless given resolvers. */
export function guardedSchema(sdl, { root = {}, resolvers = {}, rules = [], ...options } = {}) {
  const calls = [];
  const plain = makeExecutableSchema({
    typeDefs: [directiveTypeDefs, 'enum Role { ADMIN EDITOR USER }', sdl],
    resolvers,
  });
  for (const type of Object.values(plain.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith('__')) continue;
    for (const field of Object.values(type.getFields())) {
      const { resolve = defaultFieldResolver } = field;
      field.resolve = (parent, ...rest) => {
        calls.push(`${type.name}.${field.name}`);
        return resolve(parent ?? root, ...rest);
      };
    }
  }

  const policy = createPolicy({ roles: ROLES, rules });
  const schema = protectSchema(plain, { viewer: (context) => context.viewer, ...options });
  const viewer = (who) => policy.viewer(typeof who === 'string' ? USERS[who] : who);

  /** The response as a client receives it. */
  async function raw(who, source, variableValues = undefined, operationName = undefined) {
    calls.length = 0;
    const contextValue = { viewer: viewer(who) };
    return JSON.parse(
      JSON.stringify(await graphql({ schema, source, variableValues, operationName, contextValue })),
    );
  }

  return { schema, policy, viewer, calls, raw, run: async (...args) => brief(await raw(...args)) };
}

/** A response with each error as `path CODE coordinate`, or as its message when it is no denial. */
export function brief({ errors, ...rest }) {
  if (!errors) return rest;
  const line = ({ path, message, extensions }) =>
    extensions?.coordinate ? `${path.join('.')} ${extensions.code} ${extensions.coordinate}` : message;
  return { ...rest, errors: errors.map(line) };
}

/** The first line of each problem that stops start-up, without its place. */
export function problemsOf(build) {
  try {
    build();
    return [];
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error;
    return error.problems.map((problem) => problem.split('\n')[0].replaceAll(/ \(line \d+\)/g, ''));
  }
}
