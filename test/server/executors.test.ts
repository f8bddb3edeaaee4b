import { ApolloServerPluginCacheControl } from '@apollo/server/plugin/cacheControl';
import { startServer } from '../support/start-server.js';

const typeDefs = `
  directive @cacheControl(maxAge: Int) on FIELD_DEFINITION
  type Row { text: String, brief: String @cacheControl(maxAge: 5), method: String, next: Row, secret: String @auth }
  type Query { row: Row @public @cacheControl(maxAge: 60) }`;
const row = {
  text: 'open',
  brief: 'new',
  secret: 'kept',
  next: { text: 'below' },
  method: (_, __, { cacheControl }) => cacheControl.setCacheHint({ maxAge: 7 }) ?? 'called',
};

describe.each(['planned', 'standard'])('a server with the %s executor', (executor) => {
  let api;
  const start = async (...plugins) =>
    (api = await startServer({
      typeDefs,
      resolvers: { Query: { row: () => row } },
      plugins,
      env: { FIELDWARDEN_EXECUTOR: executor },
    }));
  afterEach(() => api.close());

  it('honours cache hints on leaves, methods and objects', async () => {
    await start(ApolloServerPluginCacheControl({ defaultMaxAge: 3 }));
    const headers = [];
    for (const selection of ['text', 'text brief', 'method', 'next { text }', 'secret'])
      headers.push((await api.graphql(`{ row { ${selection} } }`)).headers.get('cache-control'));
    expect(headers).toEqual([...[60, 5, 7, 3].map((age) => `max-age=${age}, public`), 'no-store']);
  });

  it('answers introspection beside fields with hints', async () => {
    await start();
    const { body, headers } = await api.graphql('{ __type(name: "Row") { name } row { text } }');
    expect(body).toEqual({ data: { __type: { name: 'Row' }, row: { text: 'open' } } });
    expect(headers.get('cache-control')).toBe('max-age=60, public');
  });

  it('tells a plugin of every field in the requests for which it asks', async () => {
    class Tracer {
      #seen = [];
      seen = () => this.#seen;
      async serverWillStart() {
        this.#seen.push('start');
      }
      async requestDidStart({ request }) {
        const hooks = { willResolveField: ({ info }) => void this.#seen.push(info.fieldName) };
        return Object.freeze({
          executionDidStart: async () => (request.http.headers.has('trace') ? hooks : {}),
        });
      }
    }
    const tracer = new Tracer();
    await start(tracer);
    for (const headers of [{}, { trace: '1' }, {}])
      expect((await api.graphql('{ row { text } }', { headers })).body).toEqual({
        data: { row: { text: 'open' } },
      });
    expect(tracer.seen()).toEqual(['start', 'row', 'text']);
  });

  it.each(['serverWillStart', 'requestDidStart'])(
    'runs a resolver that a plugin sets in %s',
    async (hook) => {
      await start({
        [hook]: async ({ schema }) => void (schema.getType('Row').getFields().text.resolve = () => 'masked'),
      });
      expect((await api.graphql('{ row { text } }')).body).toEqual({ data: { row: { text: 'masked' } } });
    },
  );

  it('applies a new rule to an operation that it has run before', async () => {
    await start();
    const text = async () => (await api.graphql('{ row { text } }')).body.data.row.text;
    expect([await text(), await text()]).toEqual(['open', 'open']);
    const { id } = await api.server.admin.putRule({ type: 'FIELD', key: 'Row.text', audience: 'MEMBERS' });
    expect(await text()).toBeNull();
    await api.server.admin.deleteRule(id);
    expect(await text()).toBe('open');
  });
});
