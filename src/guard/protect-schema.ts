import {
  GraphQLEnumType,
  isEnumType,
  validateSchema,
  type GraphQLNamedType,
  type GraphQLSchema,
} from 'graphql';
import { createGuard } from './create-guard.js';
import type { DirectiveMappings } from './compile/directive-mappings.js';
import { federationMappings, isSubgraph } from './compile/federation.js';
import { copySchema } from './copy-schema.js';
import { findGuard, guardOf, refuseGuardOfOtherCopy } from './guard.js';
import { checkOptions, type ProtectOptions } from './options.js';
import { printWarning, startupWarnings } from './startup-warnings.js';
import { keepGuarded } from './hosts/keep-guarded.js';
import { watchForCopies } from './hosts/schema-copies.js';
import { routeIntrospectionToViews } from './views/introspection.js';
import { locationOf, SchemaError } from './compile/schema-error.js';
import { vocabularyOf, type Vocabulary } from './compile/vocabulary.js';

/**
 * Returns a copy of `schema` that enforces its directives and the viewer's FIELD rules by itself, under any
 * executor, and whose introspection shows each viewer what that viewer may use.
 *
 * @throws SchemaError when a root field has no directive, or a directive cannot be enforced.
 * @example
 * const schema = protectSchema(makeExecutableSchema({ typeDefs: [directiveTypeDefs, sdl], resolvers }), {
 *   viewer: (context) => context.viewer,
 * });
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- see ProtectOptions
export function protectSchema<Context = any>(
  schema: GraphQLSchema,
  options: ProtectOptions<Context>,
): GraphQLSchema {
  return withWarnings(protectMerged(schema, options, new Set()));
}

/**
 * `protectSchema` for the result of `buildSubgraphSchema`. It also enforces federation's `@authenticated`,
 * `@requiresScopes` (as permissions) and `@policy` (as ACTION rules).
 *
 * @throws SchemaError also when an entity has no directive, or has a row condition and nothing that loads its rows.
 * @example
 * const schema = protectSubgraph(buildSubgraphSchema({ typeDefs, resolvers }), { viewer: (context) => context.viewer });
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- see ProtectOptions
export function protectSubgraph<Context = any>(
  schema: GraphQLSchema,
  options: ProtectOptions<Context>,
): GraphQLSchema {
  if (!isSubgraph(schema))
    throw new TypeError(
      'protectSubgraph takes the result of buildSubgraphSchema. For any other schema, use protectSchema.',
    );
  return withWarnings(protectMerged(schema, options, new Set(), new Map(federationMappings(schema))));
}

function withWarnings(guarded: GraphQLSchema): GraphQLSchema {
  const guard = guardOf(guarded);
  const { onWarning = printWarning } = guard.options;
  for (const warning of startupWarnings(guard)) onWarning(warning);
  return guarded;
}

/** `protectSchema` for a schema with a second API merged in, whose root fields are listed in `builtIn`. */
export function protectMerged<Context>(
  schema: GraphQLSchema,
  options: ProtectOptions<Context>,
  builtIn: ReadonlySet<string>,
  mappings: DirectiveMappings = new Map(),
): GraphQLSchema {
  checkOptions(options as ProtectOptions);
  if (findGuard(schema)) throw new TypeError('This schema is protected already.');
  refuseGuardOfOtherCopy(schema);
  const guard = createGuard(schema, options as ProtectOptions<unknown>, builtIn, mappings);
  const vocabulary = vocabularyOf(schema);
  const guarded = copySchema(schema, {
    keeps: () => true,
    type: (type) => withDefaultValues(type, vocabulary),
    schema: (config) => ({ ...config, extensions: { ...config.extensions, fieldwarden: guard } }),
  }).finish();
  keepGuarded(guarded, guard);
  const query = guarded.getQueryType();
  if (query) query.extensions = { ...query.extensions, fieldwarden: guard };

  // The checks rely on a valid schema: an interface that is only half implemented would hide a directive.
  const faults = validateSchema(guarded);
  if (faults.length > 0)
    throw new SchemaError(faults.map(({ message, nodes }) => message + locationOf(nodes?.[0])));
  routeIntrospectionToViews();
  watchForCopies();
  return guarded;
}

/** Gives the empty enums of `directiveTypeDefs` their default values. */
function withDefaultValues(type: GraphQLNamedType, vocabulary: Vocabulary): GraphQLNamedType {
  if (!isEnumType(type) || type.getValues().length > 0) return type;
  const { roles, levels, roleEnum, levelEnum } = vocabulary;
  const names = type.name === roleEnum ? roles : type.name === levelEnum ? levels : [];
  return new GraphQLEnumType({
    ...type.toConfig(),
    values: Object.fromEntries(names.map((name) => [name, {}])),
  });
}
