import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runCli } from '../support/run-cli.js';
import { startServer } from '../support/start-server.js';
import { workspace } from '../support/workspace.js';

describe('the starter', () => {
  it.each([
    ['addPost', '@auth(permissions: ["post:write"])', '@public'],
    ['addPost', '@auth(permissions: ["post:write"])', '@auth'],
    ['views', '@auth(requires: [EDITOR])', ''],
  ])('has a test that fails when %s goes from %s to "%s"', async (field, from, to) => {
    const { edit, run } = workspace();
    edit('schema.graphql', from, to);
    expect(await run('test policy.test.yaml')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`${field}: expected deny`),
    });
  });

  it('has a $schema that resolves, whether or not the package is installed', async () => {
    const { cwd, read, run } = workspace();
    const schemaIn = (folder) => /\$schema=(.*)/.exec(read(`${folder}/policy.yaml`))[1];
    await run('init alone');
    expect(existsSync(join(cwd, 'alone', schemaIn('alone')))).toBe(true);
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(resolve('.'), join(cwd, 'node_modules/fieldwarden'));
    await run('init apps/api');
    expect(schemaIn('apps/api')).toBe('../../node_modules/fieldwarden/schema/policy.schema.json');
  });
});

describe('granting', () => {
  it('creates a user who can sign in, and says what a misspelt permission may mean', async () => {
    const { cwd, run, edit } = workspace({ 'users.csv': 'email,permissions\nbo@example.com,Post.write\n' });
    const created = await run(
      'users create ada@example.com --schema schema.graphql --roles EDITOR --permissions post:wirte,post:* --json',
    );
    expect(created.stderr).toBe(
      'Warning: No directive, rule or role mentions post:wirte. Did you mean post:write?\n',
    );
    expect(await run('users create ADA@example.com')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('already exists'),
    });

    const api = await startServer({
      schema: 'starter/schema.graphql',
      databaseUrl: `sqlite:${cwd}/data/fieldwarden.sqlite`,
    });
    try {
      const token = await api.login('ada@example.com', JSON.parse(created.stdout).password);
      expect((await api.graphql('{ me { roles } }', { token })).body.data.me.roles).toEqual(['EDITOR']);
      const { body } = await api.graphql(
        `{ permissionHints(permissions: ["post:write", "users:*", "*", "psot:*", "user:raed", "billing:pay", "", "a*b"]) { permission message } }`,
        { token: api.adminToken },
      );
      expect(body.data.permissionHints.map(Object.values)).toEqual([
        ['psot:*', expect.stringContaining('Did you mean post:*?')],
        ['user:raed', expect.stringContaining('Did you mean users:read?')],
        ['billing:pay', expect.stringContaining('Check its spelling.')],
        ['', expect.stringContaining('Check its spelling.')],
        ['a*b', expect.stringContaining('Check its spelling.')],
      ]);
    } finally {
      await api.close();
    }

    edit('policy.yaml', '[post:write]', '[posts:write, only:in-code]');
    for (const line of [
      'users import users.csv',
      'api-keys create ada@example.com --name ci --permissions post:writ',
      'policy apply policy.yaml',
    ]) {
      const { code, stderr } = await run(line);
      expect([line, code, stderr.match(/Warning.*/g)]).toEqual([
        line,
        0,
        [expect.stringContaining('Did you mean post:write?')],
      ]);
    }
  }, 60_000);
});

describe('absolute paths', () => {
  it('are in no output, from inside the project or from outside', async () => {
    const { cwd, edit } = workspace({ 'bad.mjs': 'import "./gone.mjs";', 'bad.yaml': 'roles: 1' });
    edit('schema.graphql', 'views: Int @auth(requires: [EDITOR])', 'views: Int! @auth');
    edit('policy.yaml', 'rules:', 'rules:\n  - { type: FIELD, key: Post.gone }');
    const schema = `--schema ${cwd}/schema.graphql`;
    for (const [from, line, named] of [
      [cwd, `explain ${schema} --field Post.body`, 'schema.graphql:'],
      [resolve('.'), `check ${schema} --policy ${cwd}/policy.yaml`, 'policy.yaml:'],
      [resolve('.'), `check ${schema} --policy ${cwd}/bad.yaml --json`, 'bad.yaml:1'],
      [resolve('.'), `test ${cwd}/policy.test.yaml`, 'FAIL policy.test.yaml:'],
      [cwd, `serve ${schema} --resolvers ${cwd}/bad.mjs`, 'gone.mjs'],
    ]) {
      const { stdout, stderr } = await runCli(line.split(' '), { cwd: from });
      expect(stdout + stderr).toContain(named);
      expect(stdout + stderr).not.toContain(cwd);
    }
  }, 60_000);

  it("are not in the API's explanations, which the console shows", async () => {
    const { cwd } = workspace({ 'api/hr/pay.graphql': 'type Query { pay: Int @auth }' });
    const api = await startServer({ schema: join(cwd, 'api') });
    try {
      const { body } = await api.graphql('{ explain(type: FIELD, key: "Query.pay") { checks { source } } }', {
        token: api.adminToken,
      });
      expect(body.data.explain.checks).toEqual([
        { source: expect.stringContaining('(api/hr/pay.graphql:1)') },
      ]);
    } finally {
      await api.close();
    }
  });
});
