import { decodeJwt, exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { privateKeyOf } from '../../src/identity/signing-keys.js';
import { SigningKeyEntity } from '../../src/store/entities/entities.js';
import { openStore } from '../../src/store/open-store.js';
import { describeEachDatabase } from '../support/databases.js';
import { ADMIN, SECRET, startServer } from '../support/start-server.js';

const now = () => Math.floor(Date.now() / 1000);
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');

describeEachDatabase('access tokens', (freshDatabaseUrl) => {
  const secret = jest.fn(() => 'kept');
  const app = { typeDefs: 'type Query { secret: String @auth }', resolvers: { Query: { secret } } };
  let databaseUrl, running, keys, rows, userId, sid;

  const claims = (changes = {}) => ({
    sub: userId,
    sid,
    iss: 'fieldwarden',
    aud: 'fieldwarden',
    exp: now() + 600,
    ...changes,
  });
  const sign = (changes = {}, key = keys.privateKey, header = {}) =>
    new SignJWT(claims(changes)).setProtectedHeader({ alg: 'ES256', kid: keys.kid, ...header }).sign(key);
  const ask = async (token) => (await running.graphql('{ secret }', { token })).body;

  async function expectRefused(authorization, reason) {
    secret.mockClear();
    for (const path of ['/graphql', '/access/graphql']) {
      const query = path === '/graphql' ? '{ secret }' : '{ me { roles } }';
      const { status, headers, body } = await running.graphql(query, { path, headers: { authorization } });
      expect([status, headers.get('vary'), headers.get('www-authenticate'), body]).toEqual([
        401,
        'Authorization, Cookie',
        'Bearer error="invalid_token"',
        { errors: [{ message: expect.any(String), extensions: { code: 'UNAUTHENTICATED', reason } }] },
      ]);
    }
    expect(secret).not.toHaveBeenCalled();
  }

  beforeAll(async () => {
    databaseUrl = await freshDatabaseUrl();
    running = await startServer({ ...app, databaseUrl });
    userId = (await running.server.admin.createUser({ email: 'reader@example.com', password: SECRET })).id;
    ({ sid } = decodeJwt(await running.login('reader@example.com', SECRET)));
    const store = await openStore(databaseUrl);

    rows = await store.read((manager) => manager.find(SigningKeyEntity));
    keys = {
      kid: rows[0].kid,
      privateKey: await privateKeyOf(rows[0], SECRET),
      jwks: { keys: [JSON.parse(rows[0].publicJwk)] },
    };
    await store.close();
  });
  afterAll(() => running.close());

  it('accepts the token that the bad ones are made from', async () => {
    expect(await ask(await sign())).toEqual({ data: { secret: 'kept' } });
  });

  it.each([
    ['expired', 'EXPIRED', () => sign({ exp: now() - 1 })],
    ['not yet valid', 'NOT_YET_VALID', () => sign({ nbf: now() + 60 })],
    [
      'altered',
      'INVALID',
      async () => (await sign()).replace(/\..*\./, `.${encode(claims({ roles: ['ADMIN'] }))}.`),
    ],
    [
      'spelled another way',
      'INVALID',
      async () => (await sign()).replace(/.$/, (last) => String.fromCharCode(last.charCodeAt(0) + 1)),
    ],
    ['from no login', 'LOGIN_ENDED', () => sign({ sid: 'another' })],
    ['unsigned', 'INVALID', () => new UnsecuredJWT(claims()).encode()],
    ['signed by another key', 'INVALID', async () => sign({}, (await generateKeyPair('ES256')).privateKey)],
    [
      'signed by a key that it carries',
      'INVALID',
      async () => {
        const { privateKey, publicKey } = await generateKeyPair('ES256');
        return sign({}, privateKey, { kid: undefined, jwk: await exportJWK(publicKey) });
      },
    ],
    [
      'signed with HS256',
      'INVALID',
      () => sign({}, new TextEncoder().encode(rows[0].publicJwk), { alg: 'HS256' }),
    ],
    ['for another audience', 'WRONG_AUDIENCE', () => sign({ aud: 'other' })],
    ['from another issuer', 'WRONG_ISSUER', () => sign({ iss: 'other' })],
    ['without exp', 'INVALID', () => sign({ exp: undefined })],
    ['without sub', 'INVALID', () => sign({ sub: undefined })],
    ['not a JWT', 'INVALID', () => 'null'],
  ])('answers 401 to a token that is %s', async (_, reason, make) => {
    await expectRefused(`Bearer ${await make()}`, reason);
  });

  it.each(['', 'Bearer', 'Basic YTpi', 'Bearer a b'])(
    'does not take the header "%s" for a guest',
    async (header) => {
      await expectRefused(header, 'MALFORMED');
    },
  );

  it('refuses a remembered token once its user is suspended or deleted', async () => {
    const { admin } = running.server;
    const { id } = await admin.createUser({ email: 'leaver@example.com', password: SECRET });
    const token = await running.login('leaver@example.com', SECRET);
    expect(await ask(token)).toEqual({ data: { secret: 'kept' } });
    await admin.setStatus(id, 'SUSPENDED');
    await expectRefused(`Bearer ${token}`, 'INACTIVE_USER');
    await admin.setStatus(id, 'ACTIVE');
    expect(await ask(token)).toEqual({ data: { secret: 'kept' } });
    await admin.deleteUser(id);
    await expectRefused(`Bearer ${token}`, 'INACTIVE_USER');
  });

  it('remembers a verified token, and only until it expires', async () => {
    const exp = now() + 4;
    const token = await sign({ exp });
    await ask(token);
    const verify = jest.spyOn(crypto.subtle, 'verify');
    expect(await ask(token)).toEqual({ data: { secret: 'kept' } });
    expect(verify).not.toHaveBeenCalled();
    await ask(await sign());
    expect(verify).toHaveBeenCalledTimes(1);
    verify.mockRestore();
    await new Promise((resolve) => setTimeout(resolve, exp * 1000 - Date.now() + 5));
    await expectRefused(`Bearer ${token}`, 'EXPIRED');
  });

  it('lends nothing from one token of a login to another', async () => {
    await ask(await sign());
    await expectRefused(`Bearer ${await sign({ sub: crypto.randomUUID() })}`, 'INACTIVE_USER');
    const other = decodeJwt(running.adminToken).sub;
    await expectRefused(`Bearer ${await sign({ sub: other })}`, 'LOGIN_ENDED');
  });

  it('takes roles and level from the store, whatever the token says', async () => {
    const token = await sign({ roles: ['ADMIN'], level: 'PREMIUM' });
    const { body } = await running.graphql('{ me { roles level } }', { token });
    expect(body).toEqual({ data: { me: { roles: ['USER'], level: 'INTRO' } } });
  });

  it('gives one answer to a wrong password, an unknown email, no password and a suspended user', async () => {
    const { id } = await running.server.admin.createUser({
      email: 'paused@example.com',
      password: ADMIN.password,
    });
    await running.server.admin.setStatus(id, 'SUSPENDED');
    const login = async (email, password = ADMIN.password) =>
      (
        await running.graphql(
          'mutation ($email: String!, $password: String!) { login(email: $email, password: $password) { accessToken } }',
          { variables: { email, password } },
        )
      ).body;
    const wrong = await login(ADMIN.email, 'not the password');
    expect(wrong).toMatchObject({
      data: { login: null },
      errors: [{ extensions: { code: 'UNAUTHENTICATED' } }],
    });
    for (const name of ['nobody', 'reader', 'paused'])
      expect(await login(`${name}@example.com`)).toEqual(wrong);
  });

  it('publishes the public key, and stores the private one encrypted', async () => {
    const published = JSON.parse(await (await fetch(`${running.url}/.well-known/jwks.json`)).text());
    const [x, y] = [expect.any(String), expect.any(String)];
    expect(published).toEqual({
      keys: [{ kty: 'EC', crv: 'P-256', x, y, kid: keys.kid, alg: 'ES256', use: 'sig' }],
    });
    expect(rows.map((row) => row.encryptedPrivateJwk.split('.')[0])).toEqual([
      encode({ alg: 'dir', enc: 'A256GCM' }),
    ]);
  });

  it('does not start with the wrong secret', async () => {
    await expect(startServer({ databaseUrl, secret: `not ${SECRET}` })).rejects.toThrow(
      'FIELDWARDEN_SECRET is not the secret',
    );
  });

  it('gives servers that start together one key and one admin', async () => {
    const shared = { ...app, databaseUrl: await freshDatabaseUrl() };
    const pair = await Promise.all([startServer(shared), startServer(shared)]);
    const answers = await Promise.all(
      pair.map((one, i) => one.graphql('{ secret }', { token: pair[1 - i].adminToken })),
    );
    await Promise.all(pair.map((one) => one.close()));
    expect(answers.map(({ body }) => body)).toEqual(Array(2).fill({ data: { secret: 'kept' } }));
    expect(pair.filter(({ server }) => server.firstAdmin)).toHaveLength(1);
  });
});
