import { startServer } from '../support/start-server.js';
import { PASSWORD, startApi } from './api-client.js';

describe('side routes to what the built-in API guards', () => {
  let api;
  beforeEach(async () => (api = await startApi('sqlite::memory:')));
  afterEach(() => api.close());
  const putRule = (input) => `mutation { putRule(input: { ${input} }) { key } }`;

  it('lists no users, and so no cursors, to a viewer who is denied their addresses', async () => {
    const { token } = await api.signIn('support', { permissions: ['users:read'] });
    await api.data(putRule('type: FIELD, key: "User.email", roles: ["ADMIN"]'));
    expect(await api.codes('{ users { edges { cursor } } }', {}, token)).toEqual(['FORBIDDEN']);
  });

  it('lets no one but an admin edit a user of another client, or one with a rule of their own', async () => {
    const { token } = await api.signIn('support', { permissions: ['users:write'], clientId: 'acme' });
    const peer = await api.addUser('peer', { clientId: 'acme' });
    const stranger = await api.addUser('stranger', { clientId: 'globex' });
    const special = await api.addUser('special', { clientId: 'acme' });
    await api.data(putRule(`type: ACTION, key: "pay", userId: "${special.id}"`));
    const rename = ({ id }) =>
      api.codes(`mutation { updateUser(id: "${id}", input: { name: "X" }) { id } }`, {}, token);
    expect([await rename(peer), await rename(stranger), await rename(special)]).toEqual([
      [],
      ['FORBIDDEN'],
      ['FORBIDDEN'],
    ]);
  });

  it('refuses a FIELD rule that would protect nothing', async () => {
    for (const key of ['Report.Title', 'report.title', 'AccessUserInput.roles']) {
      expect(await api.codes(putRule(`type: FIELD, key: "${key}"`))).toEqual(['BAD_USER_INPUT']);
    }
    expect(await api.codes(putRule('type: FIELD, key: "NotDeployedYet.*"'))).toEqual([]);
  });

  it('issues a usable token to a user whose roles would not fit in a header', async () => {
    const roles = Array.from({ length: 180 }, (_, n) => `${'R'.repeat(96)}${n}`);
    for (const name of roles) await api.server.admin.createRole({ name });
    await api.server.admin.createUser({ email: 'many@example.com', password: PASSWORD, roles });
    const token = await api.login('many@example.com', PASSWORD);
    expect((await api.data('{ me { roles } }', {}, token)).me.roles).toHaveLength(180);
  });

  it('does not start with a directive that only one of the two routes would enforce', async () => {
    await expect(startServer({ typeDefs: 'extend type User @auth(requires: [ADMIN])' })).rejects.toThrow(
      '@auth on User (typeDefs:1) would guard built-in fields at /graphql only.',
    );
  });
});
