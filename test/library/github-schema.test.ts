import { permittedFields, protectSchema, schemaFor } from 'fieldwarden';
import { buildSchema, isInterfaceType, isObjectType, printSchema, validateSchema } from 'graphql';
import { githubViewers, scatteredGithubSdl } from '../support/github-schema.js';

const plain = buildSchema(scatteredGithubSdl());
const schema = protectSchema(plain, { viewer: (context) => context.viewer });

const fieldsOf = (any) =>
  Object.values(any.getTypeMap())
    .filter((type) => (isObjectType(type) || isInterfaceType(type)) && !type.name.startsWith('__'))
    .flatMap((type) => Object.keys(type.getFields()).map((name) => `${type.name}.${name}`))
    .sort();

it.each(Object.keys(githubViewers))("gives the %s a valid view of GitHub's schema", (name) => {
  // Rebuilt from its text, so that nothing the view claims about its own validity is trusted.
  const rebuilt = buildSchema(printSchema(schemaFor(schema, githubViewers[name])));
  expect(validateSchema(rebuilt)).toEqual([]);
  expect(fieldsOf(rebuilt)).toEqual(permittedFields(schema, githubViewers[name]));
});

it('shows more to each viewer who holds more, and every root field to the last', () => {
  const seen = Object.values(githubViewers).map((viewer) => permittedFields(schema, viewer));
  for (let at = 1; at < seen.length; at++) expect(seen[at].length).toBeGreaterThan(seen[at - 1].length);
  const roots = (fields) => fields.filter((field) => /^(Query|Mutation)\./.test(field));
  expect(roots(seen.at(-1))).toEqual(roots(fieldsOf(plain)));
});
