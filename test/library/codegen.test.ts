import { codegen } from '@graphql-codegen/core';
import * as typescript from '@graphql-codegen/typescript';
import { apolloPlugin } from 'fieldwarden';
import { buildClientSchema, getIntrospectionQuery, parse, printSchema } from 'graphql';
import { blog } from './blog.js';
import { onApollo } from './hosts.js';

let host;
beforeAll(async () => (host = await onApollo(blog(), [apolloPlugin()])));
afterAll(() => host.stop());

async function generate(token, operation) {
  const { data } = await host.ask(token, getIntrospectionQuery());
  return codegen({
    filename: 'types.ts',
    schema: parse(printSchema(buildClientSchema(data))),
    documents: [{ location: 'app.graphql', document: parse(operation) }],
    config: {},
    plugins: [{ typescript: {} }],
    pluginMap: { typescript },
  });
}

it.each([
  ['user', ['drafts', 'motto']],
  ['admin', ['drafts', 'motto', 'revenue']],
])("generates types for what the %s's token may use", async (token, fields) => {
  const [, body] = /export type Query = \{(.*?)\n\};/s.exec(await generate(token, 'query A { motto }'));
  expect([...body.matchAll(/^ {2}([a-z]+)\?:/gm)].map(([, name]) => name).sort()).toEqual(fields);
});

it("fails a team's build when an operation selects what its token may not use", async () => {
  await expect(generate('user', 'query A { revenue }')).rejects.toThrow('Cannot query field "revenue"');
});
