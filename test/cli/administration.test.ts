import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeEachDatabase } from '../support/databases.js';
import { eventually } from '../support/eventually.js';
import { ADMIN, SECRET, startServer } from '../support/start-server.js';
import { workspace } from '../support/workspace.js';

describeEachDatabase('the commands that change a database', (freshDatabaseUrl) => {
  let api;
  async function begin(options = { schema: 'starter/schema.graphql' }) {
    const databaseUrl = await freshDatabaseUrl();
    api = await startServer({ databaseUrl, ...options });
    return workspace({}, { DATABASE_URL: databaseUrl, FIELDWARDEN_SECRET: SECRET });
  }
  afterEach(() => api.close());
  const asAdmin = async (query) => (await api.graphql(query, { token: api.adminToken })).body.data;

  it('apply a policy once, audited, and remove nothing without --prune', async () => {
    const { run, json, write } = await begin();
    expect((await json('policy apply policy.yaml --dry-run')).changes).toHaveLength(5);
    expect(await asAdmin('{ rules { totalCount } }')).toEqual({ rules: { totalCount: 0 } });
    await run('policy apply policy.yaml');
    expect((await asAdmin('{ auditLog(action: "applyPolicy") { totalCount } }')).auditLog.totalCount).toBe(5);

    write('exported.yaml', (await run('policy export')).stdout);
    expect((await run('policy apply exported.yaml --prune')).stdout).toBe('No changes.\n');
    write('less.yaml', 'rules: [{ type: PAGE, key: /, audience: ANYONE, value: Home }]');
    expect((await run('policy apply less.yaml')).stdout).toBe('No changes.\n');
    await run('policy apply less.yaml --prune');
    expect(await asAdmin('{ rules { nodes { key } } }')).toEqual({ rules: { nodes: [{ key: '/' }] } });
    expect((await asAdmin('{ roles { permissions } }')).roles.flatMap((role) => role.permissions)).toEqual([
      '*',
    ]);
  });

  it('write nothing of a policy that would lock every admin out', async () => {
    const { run, write } = await begin();
    write(
      'p.yaml',
      'roles: [{ name: NEW }]\nrules: [{ type: FIELD, key: Mutation.login, audience: NOBODY }]',
    );
    expect(await run('policy apply p.yaml')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no active admin'),
    });
    expect((await asAdmin('{ roles { name } }')).roles).toHaveLength(3);
  });

  it('import all rows or none, and name every bad one', async () => {
    const { run, write } = await begin();
    write(
      'u.csv',
      'email,roles,level\ngood@example.com,USER,\nbad,,\nb@example.com,NOPE,\nc@example.com,,GOLD\nGOOD@example.com,,',
    );
    const { code, stderr } = await run('users import u.csv');
    expect([code, stderr.match(/^u.csv:\d/gm)]).toEqual([2, ['u.csv:3', 'u.csv:4', 'u.csv:5', 'u.csv:6']]);
    expect(await asAdmin('{ users { totalCount } }')).toEqual({ users: { totalCount: 1 } });
  });

  it.each(['email,permissions\na@example.com,post: *', 'email,name,roles\na@example.com,Jones, Admin,'])(
    'refuse a slip that would grant too much: %j',
    async (text) => {
      const { run, write } = await begin();
      write('u.csv', text);
      expect(await run('users import u.csv')).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('u.csv:2'),
      });
    },
  );

  it('export formulas as text, which imports back unchanged', async () => {
    const { run, json, write } = await begin();
    const names = ['=1+1', "'=quoted", '@sum', '-a, "b"'];
    for (const [n, name] of names.entries())
      await api.server.admin.createUser({ email: `+${n}@example.com`, name });
    const { stdout } = await run('users export');
    expect(stdout).not.toMatch(/(^|,)"?[=+@-]|argon/m);
    write('u.csv', stdout);
    expect(await json('users import u.csv')).toMatchObject({ created: 0, updated: 0, unchanged: 5 });
  });

  it('print a token that works, and a password that ends it', async () => {
    const { run, json } = await begin();
    const token = (await run(`token ${ADMIN.email}`)).stdout.trim();
    expect((await api.graphql('{ me { roles } }', { token })).body.data.me.roles).toEqual(['ADMIN']);
    const { password } = await json(`users reset-password ${ADMIN.email}`);
    await api.login(ADMIN.email, password);
    expect((await api.graphql('{ me { roles } }', { token })).status).toBe(401);
    expect((await run('token nobody@example.com')).code).toBe(2);
  });

  const datasets = process.env.TEST_DATASETS;
  (datasets ? it : it.skip)(
    'give exactly the grants of americas_small, which a running server picks up',
    async () => {
      const { run } = await begin({});
      const file = (name) => join(datasets, 'americas_small', name);
      await run('policy apply', file('policy.json'));
      expect((await run('users import', file('users.csv'))).stdout).toMatch(/^3477 created/);
      const lines = (text) => text.trim().split(/\r?\n/).sort();
      const reported = (await run('report grants')).stdout.replace(`${ADMIN.email},*\n`, '');
      expect(lines(reported)).toEqual(lines(readFileSync(file('grants.csv'), 'utf8')));

      const token = (await run('token u2@example.test')).stdout.trim();
      await eventually(async () =>
        expect((await api.graphql('{ me { permissions } }', { token })).body.data.me.permissions).toContain(
          'p8',
        ),
      );
      expect((await run('users import', file('users.csv'))).stdout).toBe(
        '0 created, 0 updated, 3477 unchanged.\n',
      );
    },
  );
});
