import responseCachePlugin from '@apollo/server-plugin-response-cache';
import { apolloPlugin, createPolicy } from 'fieldwarden';
import { brief, ROLES } from '../support/guarded-schema.js';
import { blog } from './blog.js';
import { onApollo } from './hosts.js';

let app, host;
const run = async (who, query) => brief(await host.ask(who, query));
const denied = (field, code) => ({ data: { [field]: null }, errors: [`${field} ${code} Query.${field}`] });

// The set-up that docs/library.md gives.
beforeEach(async () => {
  app = blog();
  host = await onApollo(app, [
    apolloPlugin(),
    responseCachePlugin({
      sessionId: async ({ contextValue: { viewer } }) => viewer.id,
      extraCacheKeyData: async ({ contextValue: { viewer } }) => [
        app.policyVersion,
        viewer.roles,
        viewer.permissions,
        viewer.level,
        viewer.clientId,
      ],
    }),
  ]);
});
afterEach(() => host.stop());

it('serves a viewer from the cache, and nobody else from that entry', async () => {
  expect(await run('admin', '{ revenue }')).toEqual({ data: { revenue: 9 } });
  expect(await run('user', '{ revenue }')).toEqual(denied('revenue', 'FORBIDDEN'));
  expect(await run('guest', '{ revenue }')).toEqual(denied('revenue', 'UNAUTHENTICATED'));
  expect(await run('admin', '{ revenue }')).toEqual({ data: { revenue: 9 } });
  expect(app.calls).toEqual(['revenue']);
});

it('keeps apart the rows of two users who hold the same', async () => {
  app.users.twin = { ...app.users.user, id: '3' };
  expect(await run('user', '{ drafts { id } }')).toEqual({ data: { drafts: [{ id: 'a' }, { id: 'c' }] } });
  expect(await run('twin', '{ drafts { id } }')).toEqual({ data: { drafts: [{ id: 'b' }] } });
});

it('stops serving an entry once the role is revoked', async () => {
  await run('admin', '{ revenue }');
  app.users.admin = { ...app.users.admin, roles: ['USER'] };
  expect(await run('admin', '{ revenue }')).toEqual(denied('revenue', 'FORBIDDEN'));
});

it('stops serving an entry once the policy has changed', async () => {
  await run('guest', '{ motto }');
  app.policy = createPolicy({
    roles: ROLES,
    rules: [{ type: 'FIELD', key: 'Query.motto', audience: 'MEMBERS' }],
  });
  app.policyVersion++;
  expect(await run('guest', '{ motto }')).toEqual(denied('motto', 'UNAUTHENTICATED'));
});

it("marks a signed-in viewer's response private, whether fresh or cached", async () => {
  const headers = [];
  for (const who of ['guest', 'user', 'user'])
    headers.push((await host.post(who, '{ motto }')).headers.get('cache-control'));
  expect(headers).toEqual(['max-age=60, public', 'max-age=60, private', 'max-age=60, private']);
  expect(app.calls).toEqual(['motto', 'motto']);
});
