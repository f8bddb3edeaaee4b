import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { describeInBrowser, signIn } from '../support/browser.js';
import { eventually, freePort } from '../support/eventually.js';
import { serveNextSite } from '../support/next-site.js';
import { runCli } from '../support/run-cli.js';
import { serveNewsroom } from './serve-newsroom.js';

it('has the names that the schema has now', async () => {
  const { stdout } = await runCli(['types', '--schema', 'examples/newsroom/schema.graphql']);
  expect(readFileSync('examples/nextjs/lib/names.ts', 'utf8')).toBe(stdout);
});

describeInBrowser('the Next.js example, built for production', (visit) => {
  let api, site, stop;
  beforeAll(async () => {
    if (!existsSync('examples/nextjs/node_modules/next')) execFileSync('npm', ['run', 'install:nextjs']);
    const port = await freePort();
    site = `http://localhost:${port}`;
    api = await serveNewsroom(
      'sqlite::memory:',
      {},
      { FIELDWARDEN_ALLOWED_ORIGINS: site, FIELDWARDEN_ACCESS_TOKEN_SECONDS: '8' },
    );
    stop = await serveNextSite('examples/nextjs', port, {
      API_URL: api.url.replace('127.0.0.1', 'localhost'),
    });
  }, 400_000);
  afterAll(() => Promise.all([stop?.(), api.close()]));

  const pathOf = (page) => page.url().slice(site.length);
  async function as(name, path = '/', prepare = undefined) {
    const page = await visit(`${site}/login?next=${encodeURIComponent(path)}`, {}, prepare);
    await page.waitForLoadState('networkidle');
    await signIn(page, api.accounts[name]);
    await page.waitForURL((url) => url.pathname !== '/login');
    return page;
  }

  it.each([
    [
      'guest',
      'Front page, Sign in',
      ['/login?next=%2Fdesk', '/login?next=%2Fadmin', '/login?next=%2Fanalysis', '/login'],
    ],
    ['reader', 'Front page, Account', ['/unauthorized', '/unauthorized', '/unauthorized', '/']],
    ['editor', 'Front page, Account, Analysis, Desk', ['/desk', '/unauthorized', '/analysis', '/']],
    ['manager', 'Front page, Account, Analysis, Desk', ['/desk', '/unauthorized', '/analysis', '/']],
    ['admin', 'Front page, Account, Administration, Analysis, Desk', ['/desk', '/admin', '/analysis', '/']],
  ])("shows the %s's menu and redirects", async (name, menu, landings) => {
    const errors = [];
    const watch = (page) => page.on('pageerror', (error) => errors.push(error.message));
    const page = name === 'guest' ? await visit(site, {}, watch) : await as(name, '/', watch);
    expect((await page.locator('nav a').allTextContents()).join(', ')).toBe(menu);
    await eventually(async () =>
      expect((await page.locator('.teaser').count()) > 0).toBe(['guest', 'reader'].includes(name)),
    );
    const landed = [];
    for (const path of ['/desk', '/admin', '/analysis', '/login']) {
      await page.goto(site + path);
      landed.push(pathOf(page));
    }
    expect({ landed, errors }).toEqual({ landed: landings, errors: [] });
  });

  it.each([
    ['/desk?tab=1', '/desk?tab=1'],
    ['//elsewhere.invalid/desk', '/'],
  ])('comes back from the login page to %s only on its own origin', async (next, landing) => {
    expect(pathOf(await as('editor', next))).toBe(landing);
  });

  it('takes nobody for an admin on the word of a cookie or a header', async () => {
    const unsigned = `${btoa('{"alg":"none"}')}.${btoa('{"roles":["ADMIN"]}')}.`.replaceAll('=', '');
    const headers = {
      cookie: `fw_access=${unsigned}; role=ADMIN`,
      'x-middleware-subrequest': 'proxy:proxy:proxy:proxy:proxy',
    };
    const response = await fetch(`${site}/admin`, { headers, redirect: 'manual' });
    expect([response.status, response.headers.get('location')]).toEqual([307, '/login?next=%2Fadmin']);
  });

  it('refuses a direct call to a server action or a route handler, before it reaches the API', async () => {
    const editor = await as('editor', '/desk');
    await editor.getByLabel('Headline').fill('Written at the desk');
    const [call] = await Promise.all([
      editor.waitForRequest((request) => 'next-action' in request.headers()),
      editor.getByRole('button', { name: 'Save draft' }).click(),
    ]);
    await editor.getByText('Written at the desk').waitFor();

    // From a page that the proxy lets everyone open.
    const replay = (page) =>
      page.request.post(site, { headers: call.headers(), data: call.postDataBuffer() });
    const reader = await as('reader');
    expect((await replay(editor)).status()).toBe(200);
    api.ran.length = 0;
    await replay(reader);
    expect(api.ran).not.toContain('Mutation.createPost');
    expect(await api.posts.countBy({ headline: 'Written at the desk' })).toBe(2);

    const answers = [await fetch(`${site}/api/staff`).then(({ status }) => status)];
    for (const page of [await as('reader'), await as('manager')])
      answers.push((await page.request.get(`${site}/api/staff`)).status());
    expect(answers).toEqual([401, 403, 200]);
  });

  it("takes the button away in the editor's browser, with no reload, when an admin revokes the role", async () => {
    const [editor, admin] = [await as('editor'), await as('admin', '/admin')];
    const button = editor.getByRole('link', { name: 'Write a post' });
    await button.waitFor();
    await editor.evaluate('window.sameDocument = true');
    const row = admin.getByRole('listitem').filter({ hasText: 'editor@example.com' });
    await row.getByRole('button', { name: 'Revoke editor' }).click();
    await button.waitFor({ state: 'detached' });
    await row.getByRole('button', { name: 'Make editor' }).click();
    await button.waitFor();
    expect(await editor.evaluate('window.sameDocument')).toBe(true);
  });

  it('refreshes an expired token unseen, in an open page and for a new request', async () => {
    const page = await as('editor');
    const token = async () =>
      (await page.context().cookies()).find(({ name }) => name === 'fw_access')?.value;
    const first = await token();
    await page.evaluate(
      `new MutationObserver(() => (window.flickered = true)).observe(document.querySelector('nav'), { childList: true })`,
    );
    await eventually(async () => expect([undefined, first]).not.toContain(await token()));
    expect(await page.evaluate('window.flickered')).toBeUndefined();

    await page.goto('about:blank');
    await eventually(async () => expect(await token()).toBeUndefined());
    await page.goto(`${site}/desk`);
    expect([pathOf(page), await page.locator('h1').textContent()]).toEqual(['/desk', 'Desk']);
  });

  it('signs every tab out at once', async () => {
    const page = await as('editor');
    const other = await page.context().newPage();
    await other.goto(`${site}/desk`, { waitUntil: 'networkidle' });
    await page.getByRole('button', { name: 'Sign out' }).click();
    await other.getByRole('heading', { name: 'Sign in' }).waitFor();
    expect(await other.evaluate('localStorage.length + document.cookie.length')).toBe(0);
  });
});
