import { ApolloServerPluginCacheControl } from '@apollo/server/plugin/cacheControl';
import { visit } from 'graphql';
import { startServer } from '../../support/start-server.js';

const typeDefs = `
  directive @cacheControl(maxAge: Int, scope: Scope) on FIELD_DEFINITION
  enum Scope { PUBLIC PRIVATE }
  extend type Row { basket: String @cacheControl(scope: PRIVATE), note: String }
  extend type Row { lazy: [Int], lazier: [Int] }
  extend type Query { rows: [Row] @public }
  type Row { text: String, brief: String @cacheControl(maxAge: 5), method: String, next: Row, secret: String @auth }
  type Query { row: Row @public @cacheControl(maxAge: 60) }`;
const row = {
  text: 'open',
  brief: 'new',
  secret: 'kept',
  next: { text: 'below' },
  method: (_, __, { cacheControl }) => cacheControl.setCacheHint({ maxAge: 7 }) ?? 'called',
  *lazy(_, __, { cacheControl }) {
    cacheControl.setCacheHint({ maxAge: 9, scope: 'PRIVATE' });
    yield 1;
  },
  lazier: async (...call) => row.lazy(...call),
};

describe.each(['planned', 'standard'])('a server with the %s executor', (executor) => {
  let api, infos;
  beforeEach(() => (infos = []));
  const onRequest = (listener) => ({ requestDidStart: async () => listener });
  const start = async (...plugins) =>
    (api = await startServer({
      typeDefs,
      resolvers: {
        Query: { row: () => row, rows: () => [row, row] },
        Row: { note: (_, __, ___, info) => void infos.push(info) },
      },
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

  it.each(['lazy', 'lazier'])('honours a hint that the list of %s sets as it is read', async (field) => {
    await start();
    const { headers } = await api.graphql(`{ row { ${field} } }`);
    expect(headers.get('cache-control')).toBe('max-age=9, private');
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

  it('shares field nodes and fragments among the rows of a request, and never among requests', async () => {
    await start();
    for (let n = 0; n < 5; n++) await api.graphql('{ rows { note } }');
    const distinct = (name) => new Set(infos.map((info) => info[name])).size;
    expect([infos.length, distinct('fieldNodes'), distinct('fragments')]).toEqual([10, 5, 5]);
  });

  it('runs the fragment that a plugin has rewritten for one caller', async () => {
    await start(
      onRequest({
        async didResolveOperation(request) {
          if (!request.request.http.headers.has('strip')) return;
          request.document = visit(request.document, {
            Field: ({ name }) => (name.value === 'brief' ? null : undefined),
          });
        },
      }),
    );
    const ask = async (headers) =>
      (await api.graphql('{ row { ...F } } fragment F on Row { text brief }', { headers })).body.data.row;
    for (let n = 0; n < 4; n++) expect(await ask({})).toEqual({ text: 'open', brief: 'new' });
    expect(await ask({ strip: '1' })).toEqual({ text: 'open' });
  });

  it('keeps apart the operations of one document', async () => {
    await start();
    const query = 'query A { row { text } } query B { row { brief } }';
    for (const operationName of 'AAAABABB') {
      const response = await fetch(`${api.url}/graphql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ query, operationName }),
      });
      expect(Object.keys((await response.json()).data.row)).toEqual([
        operationName === 'A' ? 'text' : 'brief',
      ]);
    }
  });

  it('lets a plugin refuse execution after it has replaced the context', async () => {
    await start(
      onRequest({
        didResolveOperation: async (request) => void (request.contextValue = { ...request.contextValue }),
        async executionDidStart({ source }) {
          if (source.includes('note')) throw new Error('Closed.');
        },
      }),
    );
    expect([(await api.graphql('{ row { note } }')).status, infos]).toEqual([500, []]);
    expect((await api.graphql('{ row { method } }')).body).toEqual({ data: { row: { method: 'called' } } });
  });

  it('keeps a private hint when a plugin sets the age late', async () => {
    await start(
      onRequest({
        willSendResponse: async ({ overallCachePolicy }) => overallCachePolicy.replace({ maxAge: 30 }),
      }),
    );
    expect((await api.graphql('{ rows { basket } }')).headers.get('cache-control')).toBe(
      'max-age=30, private',
    );
  });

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
