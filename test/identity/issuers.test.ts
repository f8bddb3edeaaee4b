import { createPublicKey } from 'node:crypto';
import { SignJWT } from 'jose';
import { claimAt } from '../../src/identity/issuers/map-claims.js';
import { describeEachDatabase } from '../support/databases.js';
import { eventually } from '../support/eventually.js';
import { newKey, oidcProvider } from '../support/oidc-provider.js';
import { ADMIN, SECRET, startServer } from '../support/start-server.js';
import { workspace } from '../support/workspace.js';

const key = newKey();
const now = () => Math.floor(Date.now() / 1000);
const typeDefs = 'enum Role { ADMIN EDITOR USER } type Query { a: Int @public }';
const mapping = {
  roles: { claim: 'realm_access.roles', map: { staff: 'EDITOR' } },
  level: { claim: 'https://news.example.com/plan', map: { gold: 'PREMIUM' } },
  clientId: { claim: 'custom:tenant', optional: true },
};
let provider;
beforeAll(async () => (provider = await oidcProvider()).start([key]));
afterAll(() => provider.stop());

const serve = (issuer = {}, options = {}) =>
  startServer({
    typeDefs,
    issuers: [{ issuer: provider.issuer, audience: 'urn:api', ...mapping, ...issuer }],
    ...options,
  });

async function me(api, token) {
  const { status, body } = await api.graphql('{ me { user { id email roles level clientId } } }', { token });
  return (
    body.data?.me.user ?? `${status} ${body.errors[0].extensions.reason ?? body.errors[0].extensions.code}`
  );
}

describeEachDatabase('a trusted issuer', (freshDatabaseUrl) => {
  let api, databaseUrl;
  beforeAll(async () => (api = await serve({}, { databaseUrl: (databaseUrl = await freshDatabaseUrl()) })));
  afterAll(() => api.close());
  const as = async (claims) => me(api, await provider.token(claims));

  it('has users whom no import can give a password', async () => {
    await as({ sub: 'imported', email: 'imported@example.org', email_verified: true });
    const { run, write } = workspace({}, { DATABASE_URL: databaseUrl, FIELDWARDEN_SECRET: SECRET });
    write('u.csv', `email,passwordHash\nimported@example.org,$2b$10$${'a'.repeat(53)}`);
    expect(await run('users import u.csv')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/u\.csv:2.*outside issuer/),
    });
  });

  it('stores a first-time user with the default role and only what is mapped', async () => {
    expect(
      await as({
        sub: 'first',
        email: 'first@example.org',
        email_verified: true,
        roles: ['ADMIN'],
        realm_access: { roles: ['ADMIN', 'staff', 'constructor'] },
        'https://news.example.com/plan': 'gold',
        'custom:tenant': 'acme',
      }),
    ).toEqual({
      id: expect.any(String),
      email: 'first@example.org',
      roles: ['EDITOR', 'USER'],
      level: 'PREMIUM',
      clientId: 'acme',
    });
  });

  it.each([
    ['is taken', { sub: 'impostor', email: ADMIN.email, email_verified: true }],
    ['is not verified', { sub: 'unverified', email: 'someone@example.org' }],
  ])('gives a placeholder for an address that %s', async (_, claims) => {
    expect(await as(claims)).toMatchObject({
      email: expect.stringMatching(/@outside\.invalid$/),
      roles: ['USER'],
    });
  });

  it('creates one user when replicas meet a subject at once, and tells subjects apart by case', async () => {
    const other = await serve({}, { databaseUrl });
    const token = await provider.token({ sub: 'racer' });
    const seen = await Promise.all([api, other, api, other].map((replica) => me(replica, token)));
    await other.close();
    expect(new Set([...seen, await as({ sub: 'RACER' })].map(({ id }) => id)).size).toBe(2);
  });

  it("follows changes of claims, never backwards, and keeps an admin's decisions", async () => {
    const staff = { sub: 'mover', realm_access: { roles: ['staff'] } };
    const { id } = await as({ ...staff, iat: now() - 30 });
    await api.server.admin.revokeRole(id, 'EDITOR');
    expect((await as({ ...staff, iat: now() - 25 })).roles).toEqual(['USER']);
    await api.server.admin.assignRole(id, 'EDITOR');
    await api.server.admin.assignRole(id, 'ADMIN');
    expect((await as({ sub: 'mover', iat: now() - 10 })).roles).toEqual(['ADMIN', 'USER']);
    expect((await as({ ...staff, iat: now() - 20 })).roles).toEqual(['ADMIN', 'USER']);
  });

  it("does not let a narrow token and then a full one undo an admin's decisions", async () => {
    const full = {
      sub: 'narrow',
      realm_access: { roles: ['staff'] },
      'https://news.example.com/plan': 'gold',
    };
    const { id } = await as({ ...full, iat: now() - 30 });
    await api.server.admin.revokeRole(id, 'EDITOR');
    await api.server.admin.setLevel(id, 'INTRO');
    await api.server.admin.setClient(id, 'strict');
    await as({ sub: 'narrow', iat: now() - 20 });
    expect(await as({ ...full, iat: now() - 10 })).toMatchObject({
      roles: ['USER'],
      level: 'INTRO',
      clientId: 'strict',
    });
  });

  it('only takes away for a token of the same second', async () => {
    const iat = now() - 10;
    const full = {
      sub: 'twin',
      iat,
      realm_access: { roles: ['staff'] },
      'https://news.example.com/plan': 'gold',
    };
    await as(full);
    await as({ sub: 'twin', iat });
    expect(await as(full)).toMatchObject({ roles: ['USER'], level: 'INTRO' });
  });

  it('gives an outside user no password', async () => {
    const { id } = await as({ sub: 'no password' });
    await expect(api.server.admin.resetPassword(id, 'a long enough one')).rejects.toThrow('outside issuer');
  });

  it('does not bring a deleted user back for a token from before', async () => {
    await api.server.admin.deleteUser((await as({ sub: 'gone' })).id);
    expect(await as({ sub: 'gone', iat: now() - 5 })).toBe('401 INACTIVE_USER');
  });

  it.each([
    [{ aud: 'urn:another' }, 'WRONG_AUDIENCE'],
    [{ iss: 'https://another.example' }, 'INVALID'],
    [{ iss: 'fieldwarden', aud: 'fieldwarden' }, 'INVALID'],
    [{ exp: now() - 1 }, 'EXPIRED'],
    [{ iat: now() + 3600 }, 'NOT_YET_VALID'],
    [{ sub: '' }, 'INVALID'],
    [{ 'custom:tenant': ['a', 'b'] }, 'INVALID'],
  ])('refuses a token with %j', async (claims, reason) => {
    expect(await as({ sub: 'bad', ...claims })).toBe(`401 ${reason}`);
  });
});

describe("an issuer's keys", () => {
  const pem = createPublicKey({ key, format: 'jwk' }).export({ type: 'spki', format: 'pem' });

  it.each([
    ['a JWKS address', () => ({ jwksUri: `${provider.issuer}/jwks` }), { roles: ['USER'] }],
    ['a static key', () => ({ key: pem }), { roles: ['USER'] }],
    [
      "Cognito's audience claim",
      () => ({ audienceClaim: 'client_id', audience: 'newsroom' }),
      { roles: ['USER'] },
    ],
    ['a client claim that the token lacks', () => ({ clientId: { claim: 'tenant' } }), '401 INVALID'],
    ['another algorithm', () => ({ algorithms: ['ES256'] }), '401 INVALID'],
  ])('are pinned with %s', async (_, issuer, expected) => {
    const api = await serve(issuer());
    const forged = await new SignJWT({
      iss: provider.issuer,
      aud: 'urn:api',
      client_id: 'newsroom',
      sub: 'a',
      exp: now() + 60,
    })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(pem));
    const answers = [await me(api, await provider.token({ sub: 'a' })), await me(api, forged)];
    await api.close();
    expect(answers).toMatchObject([expected, '401 INVALID']);
  });

  it('are followed through a rotation, and kept while the provider is down', async () => {
    const api = await serve();
    const [first, unused] = [await provider.token({ sub: 'a' }), await provider.token({ sub: 'a' })];
    const { id } = await me(api, first);

    await provider.start([newKey(), key]);
    const rotated = await provider.token({ sub: 'a' });
    await eventually(async () => expect(await me(api, rotated)).toMatchObject({ id }));

    await provider.stop();
    const cold = await serve();
    expect([await me(api, unused), await me(cold, unused)]).toMatchObject([
      { id },
      '503 SERVICE_UNAVAILABLE',
    ]);
    await provider.start([key]);
    await eventually(async () => expect(await me(cold, unused)).toMatchObject({ roles: ['USER'] }));
    await Promise.all([api.close(), cold.close()]);
  });

  it('stop vouching for a remembered token once they are withdrawn', async () => {
    const api = await serve();
    const token = await provider.token({ sub: 'a', exp: now() + 3600 });
    expect(await me(api, token)).toMatchObject({ roles: ['USER'] });
    await provider.start([newKey()]);
    const clock = Date.now;
    const later = jest.spyOn(Date, 'now').mockImplementation(() => clock() + 6 * 60_000);
    const answer = await me(api, token).finally(() => later.mockRestore());
    await Promise.all([api.close(), provider.start([key])]);
    expect(answer).toBe('401 INVALID');
  });

  it.each([
    [{ issuer: 'http://id.example.com' }, 'must be an https address'],
    [{ algorithms: ['HS256'] }, 'issuers.0.algorithms.0'],
    [{ role: {} }, 'Unrecognized key'],
    [{ issuer: 'fieldwarden', key: pem }, "this server's own issuer"],
    [{ key: 'not a key' }, 'cannot be read'],
    [{ level: { claim: 'plan', map: { a: 'GOLD' } } }, 'maps to the level GOLD'],
  ])('are not trusted with %j', (issuer, message) => expect(serve(issuer)).rejects.toThrow(message));
});

it('finds a claim below a namespaced one', () => {
  expect(claimAt({ 'https://a.example/app': { roles: ['x'] } }, 'https://a.example/app.roles')).toEqual([
    'x',
  ]);
});
