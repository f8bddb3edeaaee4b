import { makeExecutableSchema } from '@graphql-tools/schema';
import { createPolicy, directiveTypeDefs, protectSchema } from 'fieldwarden';
import { ROLES, USERS } from '../support/guarded-schema.js';

const SDL = `
  enum Role { ADMIN EDITOR USER }
  directive @cacheControl(maxAge: Int) on FIELD_DEFINITION | OBJECT
  type Query {
    motto: String @public @cacheControl(maxAge: 60)
    revenue: Int @auth(requires: [ADMIN]) @cacheControl(maxAge: 60)
    drafts: [Draft!] @auth @cacheControl(maxAge: 60)
  }
  type Draft @owner(field: "authorId", unless: [ADMIN]) { id: ID! }
  type Mutation {
    like: Boolean @auth
    purge: Boolean @auth(requires: [ADMIN])
    discard(id: ID!): Boolean @owner(type: "Draft", field: "authorId")
  }
  type Subscription { saved: Draft @auth(requires: [USER]) }
`;

const DRAFTS = [
  { id: 'a', authorId: '1' },
  { id: 'b', authorId: '3' },
  { id: 'c', authorId: '1' },
];

/** A small application with its own users. A token is a key of `users`, and tests may change what it holds. */
export function blog(options = {}) {
  const calls = [];
  const answer = (value) => (_parent, _args, _context, info) => (calls.push(info.fieldName), value);
  const app = {
    calls,
    users: { ...USERS },
    policy: createPolicy({ roles: ROLES }),
    policyVersion: 1,
    afterEvent: () => {},
    viewerOf: (header) => app.policy.viewer(app.users[header?.replace('Bearer ', '') ?? 'guest']),
  };
  async function* events() {
    for (const saved of DRAFTS) {
      yield { saved };
      app.afterEvent();
    }
  }
  const resolvers = {
    Query: { motto: answer('Hello'), revenue: answer(9), drafts: answer(DRAFTS) },
    Mutation: { like: answer(true), purge: answer(true), discard: answer(true) },
    Subscription: { saved: { subscribe: () => (calls.push('saved'), events()) } },
  };
  const schema = protectSchema(makeExecutableSchema({ typeDefs: [directiveTypeDefs, SDL], resolvers }), {
    viewer: (context) => context.viewer,
    loaders: { Draft: (ids) => DRAFTS.filter(({ id }) => ids.includes(id)) },
    ...options,
  });
  return Object.assign(app, { schema });
}
