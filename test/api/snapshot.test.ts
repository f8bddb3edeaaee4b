import { startServer } from '../support/start-server.js';
import { connect } from '../support/subscribe.js';

let api;
afterEach(() => api.close());

it("tells of the caller's changes, and of nobody else's", async () => {
  api = await startServer();
  const { admin } = api.server;
  const version = async () =>
    JSON.parse((await api.graphql('{ me { snapshot } }')).body.data.me.snapshot).version;
  const socket = connect(api.url, {});
  const { next } = socket.subscribe('subscription { accessChanged }');
  expect(JSON.stringify(await next())).toContain(await version());
  await admin.createUser({ email: 'other@example.com' });
  await admin.putRule({ type: 'PAGE', key: '/theirs', clientId: 'other' });
  await admin.putRule({ type: 'PAGE', key: '/admin', roles: ['ADMIN'], value: 'A secret label' });
  expect(JSON.stringify(await next())).toContain(await version());
  expect(JSON.stringify((await api.graphql('{ me { snapshot } }')).body)).not.toMatch(
    /theirs|secret label|assignRole/,
  );
  await socket.close();
});

it('leaves the name Subscription to a schema that sells them', async () => {
  api = await startServer({
    typeDefs:
      'schema { query: Query } type Query { plan: Subscription @public } type Subscription { price: Int }',
  });
  const { body } = await api.graphql('{ __schema { subscriptionType { name } } }');
  expect(body.data.__schema.subscriptionType.name).toBe('AccessSubscription');
});

it('does not let aliases multiply a snapshot', async () => {
  api = await startServer();
  const { body } = await api.graphql(
    `{ me { ${[...'abcdef'].map((alias) => `${alias}: snapshot`).join(' ')} } }`,
  );
  expect(body.errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
});
