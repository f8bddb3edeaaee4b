import { startServer } from '../support/start-server.js';

export const PASSWORD = 'a long enough test passphrase';

const typeDefs = /* GraphQL */ `
  enum Role {
    ADMIN
    EDITOR
    USER
  }
  type Query {
    bylines(ids: [ID!]!): [Byline!]! @public
    report: Report @auth(requires: [EDITOR])
  }
  type Byline {
    author: User
  }
  type Report {
    title: String
    forecast: String @level(min: PREMIUM)
  }
`;

const resolvers = {
  Query: {
    bylines: (_, { ids }) => ids.map((id) => ({ author: { id } })),
    report: () => ({ title: 'Q1', forecast: 'Fair' }),
  },
};

/** A small application on a real server, with shorthands for calling it as the admin or with `token`. */
export async function startApi(databaseUrl, application = { typeDefs, resolvers }) {
  const running = await startServer({ databaseUrl, ...application });
  const send = async (query, variables = {}, token = running.adminToken) =>
    (await running.graphql(query, { variables, token: token ?? undefined })).body;

  async function data(query, variables = {}, token = running.adminToken) {
    const body = await send(query, variables, token);
    expect(body.errors).toBeUndefined();
    return body.data;
  }

  async function codes(query, variables = {}, token = running.adminToken) {
    return ((await send(query, variables, token)).errors ?? []).map((error) => error.extensions.code);
  }

  async function addUser(name, input = {}) {
    const { createUser } = await data(
      'mutation ($input: AccessUserInput!) { createUser(input: $input) { id email } }',
      { input: { email: `${name}@example.com`, ...input } },
    );
    return createUser;
  }

  async function signIn(name, input = {}) {
    const user = await addUser(name, { password: PASSWORD, ...input });
    return { ...user, token: await running.login(user.email, PASSWORD) };
  }

  return { ...running, send, data, codes, addUser, signIn };
}
