import { join } from 'node:path';
import { buildSchema } from 'graphql';
import { runCli } from '../support/run-cli.js';
import { commit, workspace } from '../support/workspace.js';

const FILES = '--schema schema.graphql --policy policy.yaml';

describe('init', () => {
  it('writes files that pass their own test and check, and never overwrites', async () => {
    const { cwd, run } = workspace();
    expect((await run('init fresh')).code).toBe(0);
    const options = { cwd: join(cwd, 'fresh') };
    expect(await runCli(['test', 'policy.test.yaml'], options)).toMatchObject({
      code: 0,
      stdout: '10 passed, 0 failed\n',
    });
    expect(await runCli(`check --strict ${FILES}`.split(' '), options)).toMatchObject({
      code: 0,
      stdout: 'No problems.\n',
    });
    expect(await run('init fresh')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Nothing was written'),
    });
  });
});

describe('check', () => {
  it('finds each kind of fault, with its place', async () => {
    const { json, run } = workspace({
      'schema.graphql': `type Query {
        forgotten: Int
        teams: [Team] @public
        staff: [Person] @auth(requires: [ADMIN])
        report: Int @auth(permissions: ["reprot:read"])
        welcome: Int @guest
      }
      type Team { lead: Person, budget: Int! @auth }
      type Person { name: String }`,
      'policy.yaml': `rules:\n  - { type: FIELD, key: Query.welcome }\n  - { type: FIELD, key: Team.bugdet }`,
    });
    const { findings } = await json(`check ${FILES}`);
    expect(Object.fromEntries(findings.map(({ code, message }) => [code, message]))).toEqual({
      unguarded: expect.stringContaining('Query.forgotten has no access directive (schema.graphql:2)'),
      unmeetable: expect.stringContaining('Nobody can use Query.welcome (schema.graphql:6)'),
      'unknown-field': expect.stringContaining('Team.bugdet (policy.yaml:3)'),
      'ungranted-permission': expect.stringContaining('No role grants reprot:read'),
      'non-null': expect.stringContaining('Team.budget (schema.graphql:8)'),
      'open-route': expect.stringContaining('a guest reaches it through Query.teams -> Team.lead'),
    });
    expect((await run(`check ${FILES}`)).code).toBe(1);
  });

  it('fails on a warning only with --strict', async () => {
    const { run, edit } = workspace();
    edit('schema.graphql', 'views: Int', 'views: Int!');
    expect([(await run(`check ${FILES}`)).code, (await run(`check --strict ${FILES}`)).code]).toEqual([0, 1]);
  });
});

describe('diff', () => {
  const roles = 'enum Role { ADMIN A B }';
  async function changes(before, after, policies = ['roles: []', 'roles: []']) {
    const { json } = workspace({
      'a/s.graphql': `${roles} ${before}`,
      'b/s.graphql': `${roles} ${after}`,
      'a/policy.yaml': policies[0],
      'b/policy.yaml': policies[1],
    });
    const named =
      (sign) =>
      ({ key }) =>
        sign + key;
    return (await json('diff --before a --after b')).changes.map(({ who, gains, losses }) =>
      [
        who.guest ? 'guest' : who.roles.join('+') || 'user',
        ...gains.map(named('+')),
        ...losses.map(named('-')),
      ].join(' '),
    );
  }

  it('counts what a new path makes reachable', async () => {
    const types = 'type Pay { sum: Int } type Query { pay: Pay @auth(requires: [A]) team: Team @public }';
    expect(
      await changes(`${types} type Team { n: Int }`, `${types} type Team { n: Int pay: Pay }`),
    ).toContain('guest +Pay.sum +Team.pay');
  });

  it('counts an old type that an old field begins to return', async () => {
    const schema = (hit) =>
      `type Query { find: Hit @public own: Pay @public } union Hit = ${hit} type Note { n: Int } type Pay { sum: Int }`;
    expect(await changes(schema('Note'), schema('Note | Pay'))).toContain('guest +Query.find: Pay');
  });

  it('counts a mutation that opens, though nothing in its result may be used', async () => {
    const schema = (guard) =>
      `type Query { n: Int @public } type Mutation { wipe: Done ${guard} } type Done { n: Int @auth }`;
    expect(await changes(schema('@auth'), schema('@public'))).toEqual(['guest +Mutation.wipe']);
  });

  it('does not pass over a policy that lies deeper, or beside a schema file', async () => {
    const schema = 'type Query { n: Int @public }';
    const { run } = workspace({
      'a/api/s.graphql': schema,
      'b/api/s.graphql': schema,
      'b/api/policy.yaml': 'rules: [{ type: ACTION, key: share }]',
    });
    expect((await run('diff --before a --after b --fail-on-gain')).code).toBe(1);
    expect((await run('diff --before a/api/s.graphql --after b/api/s.graphql')).code).toBe(2);
  });

  it('finds a right that only several roles together give', async () => {
    const query = (second) => `type Query { x: Int @auth(requires: [A]) @auth(requires: [${second}]) }`;
    expect(await changes(query('ADMIN'), query('B'))).toEqual(
      expect.arrayContaining(['A+B +Query.x', 'A+ADMIN -Query.x']),
    );
  });

  it('reports arguments, pages and actions', async () => {
    const query = (guard) => `type Query { x(all: Boolean ${guard}): Int @public }`;
    const policies = [
      'rules: [{ type: ACTION, key: share, audience: ANYONE }]',
      'rules: [{ type: PAGE, key: /a/*, audience: GUESTS }]',
    ];
    expect(await changes(query('@auth'), query(''), policies)).toContain('guest +Query.x(all:) +/a/* -share');
  });

  it('reads git revisions, and exits 1 only on a gain that it was told to fail on', async () => {
    const { cwd, run, edit } = workspace();
    commit(cwd);
    edit('schema.graphql', '@level(min: PREMIUM)', '@level(min: BASIC)');
    expect(await run('diff --before HEAD --after . --fail-on-gain --format markdown')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/`USER` at BASIC\n\n- \*\*gains\*\* field `Post.analysis`/),
    });
    expect(await run('diff --before . --after HEAD --fail-on-gain')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('- loses field Post.analysis'),
    });
    expect((await run('diff --before nowhere --after .')).code).toBe(2);
  });
});

describe('test', () => {
  const cases = (line) =>
    workspace({ 't.yaml': `schema: schema.graphql\npolicy: policy.yaml\ncases:\n  - ${line}` }).run(
      'test t.yaml',
    );

  it('explains a failure, and lists the guarded fields that no case covers', async () => {
    const { code, stdout } = await cases('{ viewer: { roles: [user] }, field: Post.views, expect: allow }');
    expect(code).toBe(1);
    expect(stdout).toMatch(
      /FAIL t.yaml:4[^]*requires the role EDITOR[^]*No case covers 3 guarded fields:\n {2}Mutation.addPost/,
    );
  });

  it.each([
    ['Item.secret', 'B.secret is allowed'],
    ['Query.vault', 'still runs its resolver'],
  ])('does not take the hidden %s for denied', async (field, message) => {
    const { run } = workspace({
      's.graphql': `type Query { items: [Item] @public vault: Vault @public } type Vault { n: Int @auth }
        interface Item { id: ID secret: ID } type A implements Item { id: ID secret: ID @auth } type B implements Item { id: ID secret: ID }`,
      't.yaml': `schema: s.graphql\ncases: [{ viewer: guest, field: ${field}, expect: deny }]`,
    });
    expect(await run('test t.yaml')).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });

  it.each([
    ['{ viewer: guest, field: Post.veiws, expect: deny }', 't.yaml:4: The schema has no Post.veiws'],
    ['{ viewer: { roles: [EDITR] }, page: /, expect: deny }', 't.yaml:4: There is no role "EDITR"'],
    ['{ viewer: guest, page: desk, expect: deny }', 't.yaml:4: The page does not start with /'],
    ['{ viewer: guest, operation: "{ nope }", expect: deny }', 't.yaml:4: Cannot query field "nope"'],
  ])('does not take a misspelling for a denial: %s', async (line, message) => {
    expect(await cases(line)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  });
});

describe('explain, matrix and schema', () => {
  const { run, json } = workspace();

  it('explain exits by the decision', async () => {
    expect(await run(`explain ${FILES} --roles editor --page /desk/1`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('PAGE rule /desk/*'),
    });
    expect(await json(`explain ${FILES} --level basic --field Post.analysis`)).toMatchObject({
      allowed: false,
      checks: [{ unmet: { minLevel: 'PREMIUM' } }],
    });
  });

  it.each([
    ['text', /Post.analysis +no +yes from PREMIUM/],
    ['csv', /^FIELD,Post.views,no,yes,yes,no$/m],
    ['markdown', /^\| PAGE \| `\/desk\/\*` \| no \| yes \| yes \| no \|$/m],
  ])('matrix prints %s', async (format, row) => {
    expect((await run(`matrix ${FILES} --format ${format}`)).stdout).toMatch(row);
  });

  it('schema prints valid SDL with only what the viewer may use', async () => {
    const { stdout } = await run(`schema ${FILES} --roles USER --level PREMIUM`);
    expect(Object.keys(buildSchema(stdout).getType('Post').getFields())).toEqual([
      'headline',
      'body',
      'analysis',
    ]);
  });
});
