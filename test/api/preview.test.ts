import { startServer } from '../support/start-server.js';

let api;
beforeAll(async () => {
  api = await startServer({ schema: 'starter/schema.graphql' });
  for (const email of ['a@example.com', 'b@example.com']) await api.server.admin.createUser({ email });
});
afterAll(() => api.close());

const ask = async (query) => (await api.graphql(query, { token: api.adminToken })).body;
const preview = (change) =>
  ask(
    `{ preview(${change}) { usersGaining usersLosing rights { key usersGaining usersLosing guestsLose } } }`,
  );

it('counts who would gain from a role change, and writes nothing', async () => {
  const stored = '{ roles { permissions version } auditLog { totalCount } }';
  const before = await ask(stored);
  expect((await preview('role: { name: "USER", permissions: ["post:write"] }')).data.preview).toMatchObject({
    usersGaining: 2,
    usersLosing: 0,
    rights: [
      { key: 'Mutation.addPost', usersGaining: 2 },
      { key: 'post:write', usersGaining: 2 },
    ],
  });
  expect(await ask(stored)).toEqual(before);
});

it('counts who would lose from a rule, guests included', async () => {
  const { data } = await preview('rule: { type: FIELD, key: "Post.headline", roles: ["ADMIN"] }');
  expect(data.preview.rights).toContainEqual({
    key: 'Post.headline',
    usersGaining: 0,
    usersLosing: 2,
    guestsLose: true,
  });
});

it('refuses what the change itself would be refused for', async () => {
  expect((await preview('deleteRole: "USER"')).errors).toMatchObject([{ extensions: { code: 'CONFLICT' } }]);
});
