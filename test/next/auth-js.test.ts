import { generateKeyPairSync } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeInBrowser, signIn } from '../support/browser.js';
import { freePort } from '../support/eventually.js';
import { serveNextSite } from '../support/next-site.js';
import { newKey, oidcProvider } from '../support/oidc-provider.js';
import { ADMIN, startServer } from '../support/start-server.js';

describeInBrowser('Auth.js in a production build', (visit) => {
  let api, provider, site, stop;
  beforeAll(async () => {
    const port = await freePort();
    site = `http://localhost:${port}`;
    const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    provider = await oidcProvider(`${site}/api/auth/callback/loopback`);
    await provider.start([newKey()]);
    api = await startServer({
      issuers: [{ issuer: 'site', audience: 'api', key: publicKey.export({ type: 'spki', format: 'pem' }) }],
      env: { FIELDWARDEN_ACCESS_TOKEN_SECONDS: '4', FIELDWARDEN_REFRESH_GRACE_SECONDS: '3' },
    });
    await api.server.admin.putRule({ type: 'PAGE', key: '/account' });
    stop = await serveNextSite('test/next/auth-js-app', port, {
      API_URL: api.url,
      AUTH_SECRET: 'only for tests',
      AUTH_URL: site,
      OIDC_ISSUER: provider.issuer,
      SIGNING_KEY: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    });
  }, 400_000);
  afterAll(() => Promise.all([stop?.(), api.close(), provider.stop()]));

  const signInPage = () => visit(`${site}/api/auth/signin?callbackUrl=/account`);
  const sessionOf = async (page) => (await page.request.get(`${site}/api/auth/session`)).json();

  it('signs in with a password, refreshes more than once, and ends the login on signing out', async () => {
    const page = await signInPage();
    await signIn(page, ADMIN);
    await page.waitForURL(`${site}/account`);
    // Each wait outlasts the token, and the grace in which a spent refresh token would still pass.
    for (let round = 0; round < 2; round++) {
      await sleep(4200);
      await page.reload();
      expect(await page.locator('h1').textContent()).toBe(`${ADMIN.email} ADMIN`);
    }
    expect(Object.keys(await sessionOf(page)).sort()).toEqual(['accessToken', 'expires', 'user']);

    await page.goto(`${site}/api/auth/signout`);
    await Promise.all([page.waitForEvent('load'), page.getByRole('button').click()]);
    await page.goto(`${site}/account`);
    expect(page.url()).toBe(`${site}/login?next=%2Faccount`);
    const { body } = await api.graphql('{ auditLog(action: "logout") { totalCount } }', {
      token: await api.login(ADMIN.email, ADMIN.password),
    });
    expect(body.data.auditLog.totalCount).toBe(1);
  });

  it('refuses a wrong password', async () => {
    const page = await signInPage();
    await signIn(page, { ...ADMIN, password: 'not the password' });
    await page.waitForURL(/CredentialsSignin/);
    expect(await sessionOf(page)).toBeNull();
  });

  it('brings an OAuth user in through a trusted issuer, with the default role', async () => {
    const page = await signInPage();
    await page.getByRole('button', { name: 'Sign in with Loopback' }).click();
    await page.waitForURL(`${site}/account`);
    expect(await page.locator('h1').textContent()).toBe('outsider@example.org USER');
  });
});
