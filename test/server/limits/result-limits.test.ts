import { setTimeout as sleep } from 'node:timers/promises';
import { startServer } from '../../support/start-server.js';
import { connect } from '../../support/subscribe.js';

const typeDefs = `
  type Tag { id: ID, text: String, related: [Tag!]!, later: [Tag], numbers: [Int], grid: [[Int]], stuck: String,
    slow: Int, quick: Int, page: String, blob: Blob }
  scalar Blob
  type Query { tags(count: Int = 100): [Tag] @public, endless: [Int] @public, stuck: [Tag] @public }
  type Mutation { add: [Tag] @public }
  type Subscription { tags: [Tag] @public }`;
const numbers = Array(1000).fill(1);
const never = () => new Promise(() => undefined);
const tag = { id: 1, text: 'x'.repeat(1e6), numbers, grid: Array(1000).fill(numbers), stuck: never };
const tags = (tag.related = Array(100).fill(tag));
const HUGE = '{ related { related { related { related { id } } } } }';
const refusal = (code, message, more = {}) => ({
  data: null,
  errors: [{ message: expect.stringMatching(message), extensions: { code, ...more } }],
});
const TOO_MANY = refusal('RESULT_TOO_LARGE', /more than 250000 fields/);

describe.each(['planned', 'standard'])('the %s executor', (executor) => {
  let api, hurried;
  let added = 0;
  let slowCalls = 0;
  const resolvers = {
    Query: {
      tags: (_, { count }) => Array(count).fill(tag),
      *endless() {
        for (;;) yield 1;
      },
      stuck: () => [never()],
    },
    Tag: {
      later: async () => tags,
      quick: () => 1,
      page: async () => tag.text,
      blob: () => ({ text: tag.text }),
      slow() {
        slowCalls++;
        // Keeps the thread busy, so that no timer fires.
        return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100).length;
      },
    },
    Mutation: { add: () => (added++, tags) },
    Subscription: {
      tags: {
        async *subscribe() {
          yield { tags };
          await sleep(400);
          yield { tags: [] };
        },
      },
    },
  };
  beforeAll(async () => {
    const env = { FIELDWARDEN_EXECUTOR: executor };
    api = await startServer({ typeDefs, resolvers, env });
    hurried = await startServer({
      typeDefs,
      resolvers,
      env: { ...env, FIELDWARDEN_MAX_OPERATION_MS: '2000' },
    });
  });
  afterAll(() => Promise.all([api.close(), hurried.close()]));

  it.each([
    `{ tags ${HUGE} }`,
    '{ tags { later { later { later { id } } } } }',
    '{ tags(count: 70000) { a: id ...F ... on Tag { d: id } } } fragment F on Tag { b: id c: id }',
    '{ tags(count: 300) { numbers } }',
    '{ tags(count: 1) { grid } }',
    '{ endless }',
  ])('stops %s with one error', async (query) => {
    expect((await api.graphql(query)).body).toEqual(TOO_MANY);
  });

  it.each(['text', 'page', 'blob'])('stops a result of long strings, in %s', async (field) => {
    const { body } = await api.graphql(`{ tags(count: 1100) { ${field} } }`);
    expect(body).toEqual(refusal('RESULT_TOO_LARGE', /larger than 33554432 bytes/));
  });

  it('serves 100,000 fields, counting a repeated one once', async () => {
    const { body } = await api.graphql('{ tags(count: 100000) { id id ... on Tag { id } } }');
    expect([body.errors, body.data.tags.length]).toEqual([undefined, 100_000]);
  });

  it('says which fields of a mutation were started, and starts no more', async () => {
    const { body } = await api.graphql(`mutation { a: add { id } b: add ${HUGE} c: add { id } }`);
    expect(body).toEqual(
      refusal('RESULT_TOO_LARGE', /cut short and not undone: a, b may/, { started: ['a', 'b'] }),
    );
    expect(added).toBe(2);
  });

  it('holds operations and each event on a socket to the limit', async () => {
    const socket = connect(api.url);
    expect(await socket.request(`{ tags ${HUGE} }`)).toEqual(TOO_MANY);
    const stream = socket.subscribe(`subscription { tags ${HUGE} }`);
    expect([await stream.next(), await stream.next()]).toEqual([TOO_MANY, { data: { tags: [] } }]);
    await socket.close();
  });

  it.each([
    ['in a list', '{ tags { slow } }'],
    [
      'after many quick ones',
      `{ a: tags(count: 300) { quick } b: tags(count: 1) { ${Array.from({ length: 40 }, (_, n) => `s${n}: slow`)} } }`,
    ],
  ])('stops calling resolvers that keep the thread busy, %s', async (_, query) => {
    slowCalls = 0;
    const { body } = await hurried.graphql(query);
    expect(body).toEqual(refusal('OPERATION_TIMEOUT', /more than 2000 ms/));
    expect(slowCalls).toBeLessThan(22);
  });

  it('gives up on an item or a property that never comes', async () => {
    const answers = await Promise.all(
      ['{ stuck { id } }', '{ tags { stuck } }'].map((each) => hurried.graphql(each)),
    );
    for (const { body } of answers) expect(body).toEqual(refusal('OPERATION_TIMEOUT', /more than 2000 ms/));
  });
});
