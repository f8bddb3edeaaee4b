// protectSchema and its peers under plain graphql-js, at 1,000 fields.
import assert from 'node:assert/strict';
import { makeExecutableSchema } from '@graphql-tools/schema';
import SchemaBuilder from '@pothos/core';
import ScopeAuthPlugin from '@pothos/plugin-scope-auth';
import { execute, parse } from 'graphql';
import { createPolicy, directiveTypeDefs, protectSchema } from '../dist/index.js';
import resolvers, { ROWS, sdl } from './servers/rows.js';
import { shielded } from './servers/shielded.js';
import { alternate, median, pairedRatio, rounded, verdict } from './support/report.js';
import { selecting } from './support/rows-query.js';

const plain = () => makeExecutableSchema({ typeDefs: sdl(), resolvers });

function pothos() {
  const builder = new SchemaBuilder({
    plugins: [ScopeAuthPlugin],
    scopeAuth: { authScopes: ({ user }) => ({ admin: user.roles.includes('ADMIN') }) },
  });
  const fields = Object.values(plain().getType('Row').getFields());
  const row = builder.objectRef('Row').implement({
    fields: (t) =>
      Object.fromEntries(
        fields.map(({ name, type }) => [
          name,
          t.expose(name, { type: type.name, authScopes: { admin: true } }),
        ]),
      ),
  });
  builder.queryType({
    fields: (t) => ({
      rows: t.field({ type: [row], args: { count: t.arg.int() }, resolve: resolvers.Query.rows }),
    }),
  });
  return builder.toSchema();
}

const typeDefs = [directiveTypeDefs, sdl({ auth: true, owner: true })];
const schemas = {
  unguarded: plain(),
  protectSchema: protectSchema(makeExecutableSchema({ typeDefs, resolvers }), {
    viewer: ({ viewer }) => viewer,
  }),
  'Pothos scope-auth': pothos(),
  'graphql-shield': shielded(plain()),
};
const policy = createPolicy({});
const user = { id: '1', roles: ['ADMIN'] };
const document = parse(selecting('rows(count: 100)'));

async function microseconds(schema) {
  const began = performance.now();
  let [count, result] = [0, null];
  for (; performance.now() - began < 200; count++)
    result = await execute({ schema, document, contextValue: { user, viewer: policy.viewer(user) } });
  const each = ((performance.now() - began) * 1000) / count;
  assert.equal(JSON.stringify(result), JSON.stringify({ data: { result: ROWS } }));
  return each;
}

const runs = Object.fromEntries(
  Object.entries(schemas).map(([name, schema]) => [name, () => microseconds(schema)]),
);
await alternate(5, runs);
const times = await alternate(31, runs);
const ratioOf = (name) => pairedRatio(times[name], times.unguarded);
console.table(
  Object.fromEntries(
    Object.keys(times).map((name) => [
      name,
      { µs: rounded(median(times[name])), ratio: rounded(ratioOf(name), 2) },
    ]),
  ),
);
verdict('time against unguarded', ratioOf('protectSchema'), { atMost: 1.1 });
