import { apolloPlugin, schemaFor } from 'fieldwarden';
import { buildClientSchema, getIntrospectionQuery, printSchema } from 'graphql';
import { brief } from '../support/guarded-schema.js';
import { blog } from './blog.js';
import { onApollo, onGraphqlJs, onYoga } from './hosts.js';

describe.each([
  ['graphql-js', onGraphqlJs],
  ['a stock Apollo Server', onApollo],
  ['Apollo Server with apolloPlugin', (app) => onApollo(app, [apolloPlugin()])],
  ['GraphQL Yoga', onYoga],
])('under %s', (_name, start) => {
  const app = blog();
  let host;
  const run = async (who, query) => brief(await host.ask(who, query));
  beforeAll(async () => (host = await start(app)));
  beforeEach(() => void (app.calls.length = 0));
  afterAll(() => host.stop());

  it('denies a field without running its resolver, after an admin has sent the same text', async () => {
    expect(await host.ask('admin', '{ motto revenue }')).toEqual({ data: { motto: 'Hello', revenue: 9 } });
    expect(await host.ask('user', '{ motto revenue }')).toEqual({
      data: { motto: 'Hello', revenue: null },
      errors: [
        {
          message: 'Query.revenue requires the role ADMIN.',
          locations: [{ line: 1, column: 9 }],
          path: ['revenue'],
          extensions: { code: 'FORBIDDEN', coordinate: 'Query.revenue', unmet: { roles: ['ADMIN'] } },
        },
      ],
    });
    expect(await run('guest', '{ revenue }')).toEqual({
      data: { revenue: null },
      errors: ['revenue UNAUTHENTICATED Query.revenue'],
    });
    expect(app.calls).toEqual(['motto', 'revenue', 'motto']);
  });

  it('refuses a mutation whole', async () => {
    expect(await run('user', 'mutation { like purge }')).toEqual({
      data: { like: null, purge: null },
      errors: ['like FORBIDDEN Mutation.purge', 'purge FORBIDDEN Mutation.purge'],
    });
    expect(app.calls).toEqual([]);
    expect(await run('admin', 'mutation { like purge }')).toEqual({ data: { like: true, purge: true } });
  });

  it("drops other people's rows, and loads a row to judge it before a mutation", async () => {
    expect(await run('editor', '{ drafts { id } }')).toEqual({ data: { drafts: [{ id: 'b' }] } });
    expect(await run('editor', 'mutation { a: discard(id: "a") b: discard(id: "b") }')).toEqual({
      data: { a: null, b: true },
      errors: ['a FORBIDDEN Mutation.discard'],
    });
    expect(app.calls).toEqual(['drafts', 'discard']);
  });

  it.each([
    ['admin', ['motto', 'revenue', 'drafts']],
    ['guest', ['motto']],
    ['user', ['motto', 'drafts']],
  ])('answers introspection with the schema of the %s', async (who, fields) => {
    const seen = buildClientSchema((await host.ask(who, getIntrospectionQuery())).data);
    expect(Object.keys(seen.getQueryType().getFields())).toEqual(fields);
    const view = schemaFor(app.schema, app.viewerOf(who));
    expect(printSchema(seen)).toBe(printSchema(view));
  });
});
