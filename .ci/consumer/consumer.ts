import { apolloPlugin, createPolicy, directiveTypeDefs, protectSchema, schemaFor } from 'fieldwarden';
import type { Denial, DeniedMode, Loaders, ProtectOptions, Viewer } from 'fieldwarden';
import type { Policy } from 'fieldwarden/policy';
import { buildSchema, type GraphQLSchema } from 'graphql';

interface Context {
  viewer: Viewer;
}

const policy: Policy = createPolicy({ roles: [{ name: 'USER' }] });
const loaders: Loaders<Context> = { Post: (ids) => ids.map((id) => ({ id })) };
const options: ProtectOptions<Context> = {
  viewer: (context) => context.viewer,
  loaders,
  onDenial: (denial: Denial) => console.log(denial.coordinate),
};
const schema = protectSchema(buildSchema(`${directiveTypeDefs} type Query { a: Int @public }`), options);

export const view: GraphQLSchema = schemaFor(schema, policy.viewer(null));
export const plugin = apolloPlugin<Context>();
// @ts-expect-error -- this compiles only if the package's types have become `any`
export const mode: DeniedMode = 'quiet';
