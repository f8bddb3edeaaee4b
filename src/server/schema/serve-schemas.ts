import { addResolversToSchema } from '@graphql-tools/schema';
import type { IResolvers } from '@graphql-tools/utils';
import type { GraphQLSchema } from 'graphql';
import { accessResolvers } from '../../api/access-api.js';
import { snapshotOf } from '../../api/snapshot-of.js';
import type { AccessServices } from '../../api/types.js';
import {
  federationMappings,
  guardOf,
  isSubgraph,
  protectMerged,
  SchemaError,
  warmUpViews,
  type ProtectOptions,
} from '../../guard/integration.js';
import type { AssembledTypes, UnresolvedSchema } from './assemble-types.js';
import { currentViewer, watchViewer } from '../sockets/live-viewer.js';
import { NO_MERGE } from './merge-access-api.js';
import type { Resolvers, ServerContext, ServerOptions } from '../types.js';

/** Gives both schemas their resolvers, and protects them. */
export function serveSchemas(
  types: AssembledTypes,
  services: Omit<AccessServices, 'describedSchema'>,
  {
    resolvers = {},
    loaders,
    predicates,
    relations,
    directives,
    observe,
    denied,
    unguarded,
    merge = true,
  }: ServerOptions,
  onDenial: ProtectOptions<ServerContext>['onDenial'],
): Record<'application' | 'access', GraphQLSchema> {
  const {
    Query = {},
    Mutation = {},
    Subscription = {},
    ...others
  } = accessResolvers({ ...services, describedSchema: () => application });
  const { query, mutation, subscription } = types.accessRoots;
  const builtIn = { ...others, [query]: Query, [mutation]: Mutation, [subscription]: Subscription };

  if (merge) refuseReplacements(resolvers, types);
  const application: GraphQLSchema = protectMerged(
    withResolvers(
      types.application,
      merge ? [resolversFor(types.application, builtIn), resolvers] : [resolvers],
    ),
    {
      viewer: currentViewer,
      watch: watchViewer,
      loaders,
      predicates,
      relations,
      directives,
      observe,
      denied,
      unguarded,
      onDenial,
    },
    types.application.builtIn,
    new Map(isSubgraph(types.application.schema) ? federationMappings(types.application.schema) : []),
  );
  const access = protectMerged(
    withResolvers(types.access, [builtIn]),
    { viewer: currentViewer, watch: watchViewer, denied, onDenial },
    types.access.builtIn,
  );
  if (merge) refuseOneSidedGuards(application, access, types.application.builtIn);
  warmUp(application, services);
  return { application, access };
}

/** The first walks over a large schema are slow, and would hold up requests. */
function warmUp(schema: GraphQLSchema, { rights: { policy } }: Pick<AccessServices, 'rights'>): void {
  const admin = policy.viewer({ id: 'start-up', roles: ['ADMIN'] });
  // V8 compiles anew when a walk first meets other rights.
  for (const viewer of [policy.viewer(null), policy.viewer({ id: 'start-up' }), admin])
    snapshotOf(schema, viewer, policy.levels, true);
  warmUpViews(schema, admin);
}

/** `/access/graphql` knows nothing of the application's directives, so it would be a way around them. */
function refuseOneSidedGuards(
  application: GraphQLSchema,
  access: GraphQLSchema,
  builtIn: ReadonlySet<string>,
): void {
  const merged = guardOf(application).compiled.fields;
  const problems = new Set<string>();
  for (const [coordinate, { requirements }] of guardOf(access).compiled.fields) {
    if (!builtIn.has(coordinate)) continue;
    const shared = new Set(requirements.map(({ source }) => source));
    for (const { source } of merged.get(coordinate)?.requirements ?? []) {
      if (shared.has(source)) continue;
      problems.add(
        `${source} would guard built-in fields at /graphql only.\nUse a FIELD rule, which covers both routes.`,
      );
    }
  }
  if (problems.size > 0) throw new SchemaError([...problems]);
}

function refuseReplacements(resolvers: Resolvers, { application, vocabulary }: AssembledTypes): void {
  // The built-in API stores levels by name, so their enum cannot be given other values.
  const replaced = Object.entries(resolvers).flatMap(([type, fields]) =>
    Object.keys(fields)
      .map((field) => `${type}.${field}`)
      .filter((coordinate) => application.builtIn.has(coordinate) || type === vocabulary.levelEnum),
  );
  if (replaced.length > 0) {
    throw new SchemaError([
      `These resolvers would replace built-in ones: ${replaced.join(', ')}.\nRemove them, or ${NO_MERGE}`,
    ]);
  }
}

/** Leaves out the built-in resolvers of names that are the application's in this schema. */
function resolversFor({ builtIn }: UnresolvedSchema, resolvers: Resolvers): Resolvers {
  return Object.fromEntries(
    Object.entries(resolvers).flatMap(([type, fields]) => {
      const kept = Object.entries(fields).filter(([field]) => builtIn.has(`${type}.${field}`));
      return kept.length > 0 ? [[type, Object.fromEntries(kept)]] : [];
    }),
  );
}

function withResolvers({ schema }: UnresolvedSchema, maps: readonly Resolvers[]): GraphQLSchema {
  try {
    return maps.reduce(
      (current, resolvers) => addResolversToSchema({ schema: current, resolvers: resolvers as IResolvers }),
      schema,
    );
  } catch (error) {
    throw new SchemaError([`The resolvers do not match the schema: ${(error as Error).message}`]);
  }
}
