import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runCli, startCli } from '../support/run-cli.js';
import { commit, workspace } from '../support/workspace.js';

const CONFIG = 'fieldwarden.config.yaml';

async function serveOnce(cwd, query) {
  const server = startCli(['serve', '--port', '0'], { cwd });
  const [, url] = await server.printed(/Fieldwarden is at (\S+)/);
  const headers = { 'content-type': 'application/json' };
  const answer = await (
    await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query }) })
  ).json();
  return { ...answer, ...(await server.stop()) };
}

it('runs bare commands right after init, and warns until the policy is stored', async () => {
  const { cwd: parent, run } = workspace();
  await run('init fresh');
  const cwd = join(parent, 'fresh');
  const [check, test, diff] = await Promise.all(
    ['check', 'test', 'diff'].map((name) => runCli([name], { cwd })),
  );
  expect(check).toMatchObject({ code: 0, stdout: 'No problems.\n' });
  expect(test).toMatchObject({ code: 0, stdout: expect.stringContaining('10 passed') });
  expect(diff).toMatchObject({ code: 0, stdout: expect.stringContaining('gains field Query.posts') });

  const first = await serveOnce(cwd, '{ posts { headline } }');
  expect(first.data).toEqual({ posts: [{ headline: 'Hello' }] });
  expect(first.stderr).toContain('differs from policy.yaml');
  expect((await runCli(['policy', 'apply'], { cwd })).stdout).toContain('create PAGE');
  expect((await serveOnce(cwd, '{ __typename }')).stderr).not.toContain('Warning');
}, 90_000);

it('finds the file from a folder below, lets a flag beat a key, and refuses an unknown key', async () => {
  const { cwd, run } = workspace({
    [CONFIG]: 'schema: api/s.graphql\nunguarded: allow',
    'api/s.graphql': 'type Query { a: Int }',
    'bad.yaml': 'schema: api\nobserv: true',
  });
  const results = await Promise.all([
    runCli(['explain', '--field', 'Query.a'], { cwd: join(cwd, 'api') }),
    run('explain --field Query.a --unguarded deny'),
    run('check --config bad.yaml'),
  ]);
  expect(results.map(({ code }) => code)).toEqual([0, 1, 2]);
  expect(results[2].stderr).toContain('bad.yaml:2: "observ" is not a key');
}, 60_000);

it("compares each side under its own project file, with a RedwoodJS schema's directives", async () => {
  const config = `schema: ../sdl\nunguarded: deny\ndirectives: { requireAuth: { requires: $roles }, skipAuth: public }`;
  const { cwd, write } = workspace({
    [`api/${CONFIG}`]: config,
    'sdl/a.graphql': 'type Query { a: Int @requireAuth(roles: "editor") b: Int c: Int @skipAuth }',
  });
  commit(cwd);
  async function guestGains(changed) {
    write(`api/${CONFIG}`, changed);
    const { stdout, stderr } = await runCli(['diff', '--json'], { cwd: join(cwd, 'api') });
    expect(stderr).not.toContain('No commit');
    return JSON.parse(stdout).changes.flatMap(({ who, gains }) =>
      who.guest ? gains.map(({ key }) => key) : [],
    );
  }
  expect(await guestGains(config)).toEqual([]);
  expect(await guestGains(config.replace('deny', 'allow'))).toEqual(['Query.b']);
  expect(await guestGains(`${config}\nobserve: [Query.a]`)).toEqual(['Query.a']);
  expect(await guestGains(config.replace('{ requires: $roles }', '{ ignore: $roles }'))).toEqual([]);
  const { stdout } = await runCli(['diff'], { cwd: join(cwd, 'api') });
  expect(stdout).toMatch(/Users with no role[^]*gains field Query\.a/);
}, 90_000);

it('checks and serves a module that exports a schema', async () => {
  const { cwd, json } = workspace({
    [CONFIG]: 'schema: schema.ts',
    'schema.ts': `import SchemaBuilder from '@pothos/core';
      const builder = new SchemaBuilder<{}>({});
      builder.queryType({ fields: (t) => ({
        open: t.string({ resolve: (_, __, { word }) => word, extensions: { directives: { public: {} } } }),
        shut: t.string({ nullable: false, resolve: () => 'no', extensions: { directives: { auth: {} } } }),
      }) });
      export const schema = builder.toSchema();
      export const context = () => ({ word: 'yes' });`,
  });
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'));
  const [{ findings }, { data }] = await Promise.all([json('check'), serveOnce(cwd, '{ open }')]);
  expect(findings).toMatchObject([{ code: 'non-null', message: expect.stringContaining('Query.shut') }]);
  expect(data).toEqual({ open: 'yes' });
}, 60_000);
