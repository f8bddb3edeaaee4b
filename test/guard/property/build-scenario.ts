import { makeExecutableSchema } from '@graphql-tools/schema';
import { createPolicy, directiveTypeDefs, protectSchema } from 'fieldwarden';
import { responsePathAsArray } from 'graphql';
import { printModel } from './print-model.js';
import { typesOf } from './schema-model.js';
import { seededRandom } from './seeded-random.js';
import { loadableRows, storedValue } from './stored-data.js';

/**
 * A scenario's protected schema and policy. Resolvers record themselves in `context.calls`, and answer
 * from `context.answer` when there is one.
 */
export function buildScenario(scenario) {
  const random = seededRandom(`timing ${scenario.seed}`);
  const later = (value) => (random.chance(scenario.asyncOdds) ? Promise.resolve(value) : value);
  const scattered = (value) => later(Array.isArray(value) ? value.map(scattered) : value);
  const resolverFor = (type, field) => (parent, _, context, info) => {
    context.calls.push(`${responsePathAsArray(info.path).join('.')} ${type.name}.${field.name}`);
    return scattered(context.answer ? context.answer(field, info) : storedValue(scenario, parent, field));
  };
  const resolvers = Object.fromEntries([
    ...typesOf(scenario.model, 'object').map((type) => [
      type.name,
      Object.fromEntries(type.fields.map((field) => [field.name, resolverFor(type, field)])),
    ]),
    ...random
      .some(typesOf(scenario.model, 'interface', 'union'), 0.6)
      .map(({ name }) => [name, { __resolveType: (row) => later(row.__typename) }]),
  ]);
  const typeDefs = [directiveTypeDefs, printModel(scenario.model)];
  const schema = protectSchema(makeExecutableSchema({ typeDefs, resolvers }), {
    viewer: (context) => context.viewer,
    denied: scenario.denied,
    loaders: { T0: (ids) => later(loadableRows.filter(({ id }) => ids.includes(id)).reverse()) },
  });
  return { schema, policy: createPolicy(scenario.policy) };
}
