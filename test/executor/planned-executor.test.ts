import { execFileSync } from 'node:child_process';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { createPolicy, directiveTypeDefs, protectSchema } from 'fieldwarden';
import { execute, getOperationAST, GraphQLScalarType, parse, visit } from 'graphql';
import { plainFields } from '../../src/executor/plain-fields.js';
import { planFinder } from '../../src/executor/plan-finder.js';
import { plannedExecutor } from '../../src/executor/planned-executor.js';
import { bytesLeft } from '../../src/executor/result-bytes.js';

const sdl = `
  scalar Odd
  enum Colour { RED }
  union Thing = Row | Checked
  type Row { text: String, id: ID, flag: Boolean, n: Int, x: Float, colour: Colour, odd: Odd, tags: [String!], sure: String!,
    secret: String @auth(requires: [ADMIN]), vital: String! @auth(requires: [ADMIN]), cut(to: Int = 2): String, next: Row }
  type Checked { text: String }
  type Query @public { row: Row, rows: [Row!], thing: Thing, checked: Checked, echo(n: Int): Int }
  type Mutation @public { first: Int!, second: Int }`;
const value = (_, __, context) => context.value();
const schema = protectSchema(
  makeExecutableSchema({
    typeDefs: [directiveTypeDefs, sdl],
    resolvers: {
      Odd: new GraphQLScalarType({ name: 'Odd', serialize: (n) => (n % 2 ? n : undefined) }),
      Colour: { RED: '#f00' },
      Checked: { __isTypeOf: async (row) => row.text === 'fits' },
      Query: { row: value, rows: value, thing: value, checked: value, echo: (_, { n }) => n },
      Mutation: { first: value, second: (_, __, { ran }) => ran.push('second') },
    },
  }),
  { viewer: (context) => context.viewer },
);
const policy = createPolicy({});
const [planned, compiled] = [plannedExecutor(schema, Infinity), plannedExecutor(schema, 0)];

/** The planned answer, once it has proved to be that of graphql-js. A broken result's message is each one's own. */
async function answer(document, value, { variableValues, viewer = policy.viewer(null), operationName } = {}) {
  const outcomes = [];
  for (const executor of [execute, planned, compiled]) {
    const contextValue = { viewer, value, ran: [] };
    const request = { schema, document, contextValue, variableValues, operationName };
    let mostBytes = Infinity;
    const { data, errors } = await (executor === execute
      ? execute(request)
      : executor(request, { onData: (_, bytes) => (mostBytes = bytes) }));
    expect(bytesLeft(data, mostBytes)).toBeGreaterThanOrEqual(0);
    const places = errors?.map(({ path, locations, extensions }) => ({ path, locations, extensions }));
    outcomes.push(JSON.stringify({ data, errors: places, ran: contextValue.ran }));
  }
  expect(outcomes.slice(1)).toEqual([outcomes[0], outcomes[0]]);
  return JSON.parse(outcomes[1]);
}

describe('the planned executor', () => {
  const ODD_VALUES = [
    'text',
    '',
    '#f00',
    0,
    1,
    1.5,
    2 ** 40,
    NaN,
    true,
    null,
    undefined,
    [],
    ['a', null],
    new Set(['a']),
    {},
    new Date(0),
    1n,
  ];

  it.each(['text', 'id', 'flag', 'n', 'x', 'colour', 'odd', 'tags', 'sure', 'next { text }'])(
    'completes %s from any value, promise or method as graphql-js does',
    async (selection) => {
      const document = parse(`{ row { ${selection} } }`);
      for (const odd of ODD_VALUES.filter((each) => selection !== 'odd' || typeof each !== 'bigint')) {
        for (const form of [odd, Promise.resolve(odd), () => odd])
          await answer(document, () => ({ [selection.split(' ')[0]]: form }));
        await answer(document, () => odd);
      }
    },
  );

  it('calls a method on its row, with its arguments', async () => {
    class Row {
      #text = 'abcd';
      text() {
        return this.#text;
      }
      cut({ to }) {
        return this.#text.slice(0, to);
      }
    }
    const { data } = await answer(parse('{ row { text cut three: cut(to: 3) } }'), () => new Row());
    expect(data.row).toEqual({ text: 'abcd', cut: 'ab', three: 'abc' });
  });

  it('takes any alias as a plain key', async () => {
    const { data } = await answer(
      parse('{ row { __proto__: next { text } then: text constructor: __typename } }'),
      () => ({
        text: 'a',
        next: Promise.resolve({ text: 'b' }),
      }),
    );
    expect(JSON.stringify(data.row)).toBe('{"__proto__":{"text":"b"},"then":"a","constructor":"Row"}');
  });

  it('takes a key that a plugin has made as text, whatever it holds', async () => {
    const key = '"]; throw 1; //\\\n\u2028${`';
    const document = visit(parse('{ row { a: text } }'), {
      Name: (node) => (node.value === 'a' ? { ...node, value: key } : undefined),
    });
    expect((await answer(document, () => ({ text: 'a' }))).data.row).toEqual({ [key]: 'a' });
  });

  it.each(['text id', 'next { text } sure text'])(
    'reports a getter that throws in { %s }',
    async (selection) => {
      const broken = {
        get() {
          throw new Error('Broken.');
        },
      };
      const row = () =>
        Object.defineProperties({ id: 1, next: Promise.resolve({}) }, { text: broken, sure: broken });
      expect((await answer(parse(`{ row { ${selection} } }`), row)).errors).toHaveLength(1);
    },
  );

  it('goes on without compiling where Node.js refuses generated code', () => {
    const script = `import { compiledBuilder } from './dist/executor/object-builders.js'; console.log(compiledBuilder([]))`;
    const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', script];
    expect(execFileSync(process.execPath, flags, { encoding: 'utf8' })).toContain('null');
  });

  it.each([[{ __typename: 'Query' }], [{ __typename: 'Missing' }], [{ text: 'fits' }], [{ text: 'other' }]])(
    'settles the type of %j',
    (row) => answer(parse('{ thing { __typename ... on Checked { text } } checked { text } }'), () => row),
  );

  it('judges each viewer of one plan, and never reads what is denied', async () => {
    const document = parse('{ row { secret } }');
    const read = jest.fn(() => 'kept');
    const row = () => Object.defineProperty({}, 'secret', { get: read });
    const viewer = policy.viewer({ id: '1', roles: ['ADMIN'] });
    expect((await answer(document, row, { viewer })).data.row.secret).toBe('kept');
    read.mockClear();
    expect((await answer(document, row)).errors[0].extensions.code).toBe('UNAUTHENTICATED');
    expect(read).not.toHaveBeenCalled();
    expect((await answer(document, row, { viewer: Promise.resolve(viewer) })).data.row.secret).toBe('kept');
  });

  it.each([
    ['secret text', 50],
    ['text secret next { vital }', 200],
    ['a: secret b: secret', 200],
  ])('counts the denials past the hundredth in { %s }', async (selection, omitted) => {
    const rows = () => Array(150).fill({ text: 'open', secret: 'kept', next: { vital: 'kept' } });
    const { data, errors } = await answer(parse(`{ rows { ${selection} } }`), rows);
    expect(JSON.stringify(data)).not.toContain('kept');
    expect(errors[100].extensions).toEqual({ code: 'UNAUTHENTICATED', omitted });
  });

  it('follows @skip and @include for each setting of the variables', async () => {
    const document = parse(
      'query ($a: Boolean = true, $b: Boolean!, $n: Int) { echo(n: $n) row { text @skip(if: $a) ... @include(if: $b) { id } } }',
    );
    for (const a of [true, false, undefined, null, false, 'bad'])
      for (const b of [true, false, undefined])
        await answer(document, () => ({ text: 'a', id: 1 }), { variableValues: { a, b, n: Number(b) || 0 } });
  });

  it('picks the named operation, and refuses an unknown one', async () => {
    const document = parse('query A { echo(n: 1) } query B { echo(n: 2) }');
    const echoes = [];
    for (const operationName of ['A', 'B', 'C', undefined])
      echoes.push((await answer(document, null, { operationName })).data?.echo);
    expect(echoes).toEqual([1, 2, undefined, undefined]);
  });

  it('stops a mutation at a required field that fails', async () => {
    const document = parse('mutation { first second }');
    expect(await answer(document, async () => null)).toMatchObject({ data: null, ran: [] });
    expect(await answer(document, async () => 1)).toMatchObject({ ran: ['second'] });
  });
});

describe('the plans that are kept', () => {
  const rootOf = (planOf, document, variables = {}) =>
    planOf(document, getOperationAST(document), variables).root(schema.getQueryType(), variables);

  const recurring = (planOf, document) => rootOf(planOf, document) && rootOf(planOf, document);

  it('are used again until newer ones fill the bound', () => {
    const planOf = planFinder(schema, plainFields(schema), 20_000);
    const document = parse('{ echo }');
    const first = recurring(planOf, document);
    expect(rootOf(planOf, document)).toBe(first);
    for (let n = 0; n < 20; n++) recurring(planOf, parse('{ echo }'));
    expect(rootOf(planOf, document)).not.toBe(first);
  });

  it.each([
    ['comments', `{ echo } ${'#\n'.repeat(1000)}`],
    ['escapes', `{ echo(n: "${'a\\n'.repeat(700)}") }`],
  ])('count the %s of a document', (_, text) => {
    const planOf = planFinder(schema, plainFields(schema), 40_000);
    const document = parse(text);
    expect(recurring(planOf, document)).not.toBe(rootOf(planOf, document));
  });

  it('compile to code that holds no text of the query', () => {
    const planOf = planFinder(schema, plainFields(schema));
    const document = parse('{ row { clientsAlias: text } }');
    const plan = planOf(document, getOperationAST(document), {});
    const selection = plan.below(plan.root(schema.getQueryType(), {}).steps[0], schema.getType('Row'), {});
    plan.compile(selection);
    expect(String(selection.fill)).toContain('key0');
    expect(String(selection.fill)).not.toContain('clientsAlias');
  });

  it("count every setting of one operation's variables", () => {
    const planOf = planFinder(schema, plainFields(schema), 40_000);
    const names = [...'abcdef'];
    const document = parse(`query (${names.map((name) => `$${name}: Boolean`)}) { echo }`);
    const first = recurring(planOf, document);
    for (let n = 0; n < 64; n++)
      rootOf(planOf, document, Object.fromEntries(names.map((name, bit) => [name, (n & (1 << bit)) > 0])));
    expect(rootOf(planOf, document)).not.toBe(first);
  });
});
