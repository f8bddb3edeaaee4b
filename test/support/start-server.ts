import { createServer } from '../../src/server/index.js';

export const ADMIN = { email: 'admin@example.com', password: 'the test admin passphrase' };
export const SECRET = 'a secret that only these tests use';
/** A silent server on a database in memory, whatever the environment says. */
export const SETTINGS = {
  databaseUrl: 'sqlite::memory:',
  secret: SECRET,
  admin: ADMIN,
  logLevel: 'silent',
  env: {},
};

/** Calls a server over HTTP. */
export function clientFor(url) {
  async function graphql(
    query,
    { variables, token, path = '/graphql', headers }: Record<string, unknown> = {},
  ) {
    const response = await fetch(url + path, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(token && { authorization: `Bearer ${token}` }),
        ...headers,
      },
      body: JSON.stringify({ query, variables }),
    });
    // Parsed here, so that the objects belong to Jest's realm.
    return { status: response.status, headers: response.headers, body: JSON.parse(await response.text()) };
  }

  async function login(email, password) {
    const { body } = await graphql(
      'mutation ($email: String!, $password: String!) { login(email: $email, password: $password) { accessToken } }',
      { variables: { email, password }, path: '/access/graphql' },
    );
    if (body.errors) throw new Error(`${email} could not sign in: ${body.errors[0].message}`);
    return body.data.login.accessToken;
  }

  return { url, graphql, login };
}

/** A real server on a free port, with its admin signed in. `url` is its origin. */
export async function startServer(options = {}) {
  const settings = { ...SETTINGS, port: 0, ...options };
  const server = await createServer(settings);
  try {
    const client = clientFor(await server.listen());
    const { email, password } = { ...settings.admin, ...(server.firstAdmin?.password && server.firstAdmin) };
    return {
      ...client,
      adminToken: await client.login(email, password),
      server,
      close: () => server.close(),
    };
  } catch (error) {
    await server.close();
    throw error;
  }
}
