import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { describeInBrowser } from '../support/browser.js';
import { eventually } from '../support/eventually.js';
import { startServer } from '../support/start-server.js';

describeInBrowser('React, React Router and MobX', (visit) => {
  let api, site, pages, script;
  beforeAll(async () => {
    pages = createServer(({ url }, response) =>
      url === '/app.js'
        ? response.end(script)
        : response.setHeader('content-type', 'text/html').end('<div></div><script src="/app.js"></script>'),
    );
    await once(pages.listen(0, '127.0.0.1'), 'listening');
    site = `http://127.0.0.1:${pages.address().port}`;
    api = await startServer({ schema: 'starter/schema.graphql', env: { FIELDWARDEN_ALLOWED_ORIGINS: site } });
    await api.server.admin.putRule({ type: 'PAGE', key: '/*', audience: 'ANYONE' });
    await api.server.admin.putRule({ type: 'PAGE', key: '/login', audience: 'GUESTS' });
    await api.server.admin.putRule({ type: 'PAGE', key: '/desk/*', roles: ['EDITOR'] });
    const define = { API_URL: JSON.stringify(api.url) };
    script = (
      await build({
        entryPoints: ['test/react/app.tsx'],
        bundle: true,
        write: false,
        jsx: 'automatic',
        define,
      })
    ).outputFiles[0].text;
  });
  afterAll(() => Promise.all([api.close(), pages.close()]));

  const shows = (page, selector, text) =>
    eventually(async () => expect(await page.textContent(selector)).toBe(text));
  async function signUp(page, name, roles) {
    const account = { email: `${name}@example.com`, password: 'a test passphrase' };
    const { id } = await api.server.admin.createUser({ ...account, roles });
    await page.evaluate(`client.login('${account.email}', '${account.password}')`);
    return id;
  }

  it('tells "sign in" from "not allowed", and comes back after a login', async () => {
    const page = await visit(`${site}/desk?a=1`);
    await page.waitForURL(`${site}/login?next=%2Fdesk%3Fa%3D1`);
    const id = await signUp(page, 'returning', ['EDITOR']);
    await page.waitForURL(`${site}/desk?a=1`);
    await api.server.admin.revokeRole(id, 'EDITOR');
    await shows(page, 'h1', 'page /unauthorized');
  });

  it.each(['/DESK', '/%44esk'])('guards %s, which the router takes for /desk', async (path) => {
    await shows(await visit(site + path), 'h1', 'page /login');
  });

  it('renders again when a role or a rule changes', async () => {
    const page = await visit(site);
    const id = await signUp(page, 'promoted', ['USER']);
    await shows(page, '#parts', 'no views, no report');
    await api.server.admin.assignRole(id, 'EDITOR');
    await shows(page, '#store', '/* /desk/*');
    await api.server.admin.putRule({ type: 'ACTION', key: 'report.*', userId: id });
    await shows(page, '#store', '/* /desk/* report.*');
    await shows(page, '#parts', 'views, report');
  });

  it('keeps tabs in step with tokens in memory alone', async () => {
    const first = await visit(site);
    await signUp(first, 'tabbed', ['EDITOR']);
    const second = await first.context().newPage();
    await second.goto(site);
    await shows(second, '#store', '/* /desk/*');
    expect(await second.evaluate('localStorage.length + sessionStorage.length')).toBe(0);
    await second.evaluate('client.logout()');
    await shows(first, '#store', '/* /login');
  });

  it('drops the user in a tab that hears of a logout but cannot reach the server', async () => {
    const first = await visit(site);
    await signUp(first, 'cut-off', ['EDITOR']);
    const second = await first.context().newPage();
    await second.goto(`${site}/`);
    await shows(second, '#parts', 'views, no report');
    await second.route('**/access/graphql', (route) => route.abort());
    await first.evaluate('client.logout()');
    await shows(second, '#parts', 'no views, no report');
  });

  it('shows nothing guarded while loading or offline', async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const page = await visit(site, {}, (opened) =>
      opened.route('**/access/graphql', (route) => held.then(() => route.abort())),
    );
    await shows(page, '#parts', 'loading, ');
    release();
    await shows(page, 'h1', 'offline');
    await shows(page, '#parts', 'no views, no report');
  });
});
