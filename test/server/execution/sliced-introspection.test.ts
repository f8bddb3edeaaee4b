import { getIntrospectionQuery, graphqlSync } from 'graphql';
import * as views from '../../../src/guard/views/build-view.js';
import { startServer } from '../../support/start-server.js';

jest.mock('../../../src/guard/views/build-view.js', () => {
  const actual = jest.requireActual('../../../src/guard/views/build-view.js');
  return { buildView: jest.fn(actual.buildView) };
});

const each = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const typeDefs = `
  scalar Slow
  type Query @public { atOnce(source: String!): String ${each(120, (n) => `t${n}: T${n}`).join(' ')} }
  ${each(120, (n) => `type T${n} { open(mark: Slow = "x"): Int secret: Int @auth ${each(8, (f) => `f${f}: Int`).join(' ')} }`).join('\n')}`;
const QUERY_TYPE = '{ __type(name: "Query") { fields { type { fields { name } } } } }';
const DEFAULTS = '{ __schema { types { name fields { name args { defaultValue } } } } }';

describe.each(['planned', 'standard'])('introspection of a large schema on the %s executor', (executor) => {
  let server;
  /** Called each time that introspection prints a default value. */
  let onDefault;

  beforeAll(async () => {
    server = await startServer({
      typeDefs,
      env: { FIELDWARDEN_EXECUTOR: executor },
      resolvers: {
        Slow: {
          serialize(value) {
            onDefault?.();
            return value;
          },
        },
        Query: {
          atOnce: (_, { source }, contextValue, { schema }) =>
            JSON.stringify(graphqlSync({ schema, source, contextValue })),
        },
      },
    });
  });
  afterEach(() => (onDefault = undefined));
  afterAll(() => server.close());

  const atOnce = async (source, token) =>
    (
      await server.graphql('query ($source: String!) { atOnce(source: $source) }', {
        variables: { source },
        token,
      })
    ).body.data.atOnce;

  it('gives each viewer the text that a resolver gets from graphqlSync', async () => {
    const tokens = [undefined, server.adminToken, undefined, server.adminToken];
    const source = getIntrospectionQuery();
    const served = await Promise.all(tokens.map((token) => server.graphql(source, { token })));
    const texts = served.map(({ body }) => JSON.stringify(body));
    expect(texts).toEqual(await Promise.all(tokens.map((token) => atOnce(source, token))));
    expect(texts.map((text) => text.includes('"name":"secret","description":"Requires'))).toEqual([
      false,
      true,
      false,
      true,
    ]);
  });

  it('lets the event loop turn between its types', async () => {
    const turnsSeen = new Set();
    let turn = 0;
    onDefault = () => {
      turnsSeen.add(turn);
      setImmediate(() => turn++);
      // 120 of these are many slices on any machine.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    };
    const { body } = await server.graphql(DEFAULTS);
    expect(body.errors).toBeUndefined();
    expect(turnsSeen.size).toBeGreaterThan(10);
  });

  it('lists the fields of a large type as graphqlSync does', async () => {
    expect(JSON.stringify((await server.graphql(QUERY_TYPE)).body)).toBe(await atOnce(QUERY_TYPE));
  });

  it('answers more lists than may wait', async () => {
    const source = `{ __schema { ${each(100, (n) => `a${n}: types { name }`).join(' ')} } }`;
    expect(JSON.stringify((await server.graphql(source)).body)).toBe(await atOnce(source));
  });

  it('reports each failure at its place', async () => {
    onDefault = () => {
      throw new Error('This cannot be printed.');
    };
    const { body } = await server.graphql(DEFAULTS);
    const expected = JSON.parse(await atOnce(DEFAULTS));
    expect(expected.errors).toHaveLength(120);
    expect([body.data, body.errors.map(({ path }) => path)]).toEqual([
      expected.data,
      expected.errors.map(({ path }) => path),
    ]);
  });
});

describe("a viewer's part of a large schema", () => {
  const { buildView } = jest.requireActual('../../../src/guard/views/build-view.js');
  const errors = (message) => ({ errors: [expect.objectContaining({ message })] });

  it.each([
    ['partial', '{ t0 { secrets } }', errors('Cannot query field "secrets" on type "T0".')],
    ['partial', '{ t0 { opens } }', errors('Cannot query field "opens" on type "T0". Did you mean "open"?')],
    ['conceal', '{ t0 { secret } }', errors('Cannot query field "secret" on type "T0".')],
    ['partial', '{ __type(name: "T0") { name } }', { data: { __type: { name: 'T0' } } }],
  ])('is built once, over several turns, in %s mode for %s', async (denied, query, expected) => {
    const server = await startServer({ typeDefs, denied });
    const log = [];
    views.buildView.mockImplementation((...args) => {
      const { types, finish } = buildView(...args);
      setImmediate(() => log.push('a turn'));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      return { types, finish: () => (log.push('built'), finish()) };
    });
    const answers = await Promise.all(each(3, () => server.graphql(query)));
    await server.close();
    views.buildView.mockImplementation(buildView);
    expect(answers.map(({ body }) => body)).toEqual([expected, expected, expected]);
    expect(log).toEqual(['a turn', 'built']);
  });
});
