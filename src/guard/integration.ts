// All that `src/executor` and `src/server` may use of the guard. The linter refuses any other import.

// Building and protecting a schema.
export { locationOf, SchemaError } from './compile/schema-error.js';
export { schemaPermissions } from './compile/schema-permissions.js';
export { compileSchema } from './compile/compile-schema.js';
export { federationMappings, isSubgraph } from './compile/federation.js';
export { DEFAULT_ROLES, levelOrderOf, vocabularyOf, type Vocabulary } from './compile/vocabulary.js';
export { withDirectives } from './compile/with-directives.js';
export { directiveMappings, type Directives } from './compile/directive-mappings.js';
export type { Observe } from './compile/observed.js';
export { guardOf } from './guard.js';
export { steppedApolloPlugin } from './hosts/apollo-plugin.js';
export { trustWrapper } from './hosts/keep-guarded.js';
export type { DeniedMode, Loaders, Predicates, ProtectOptions, Relations } from './options.js';
export { protectMerged } from './protect-schema.js';
export { startupWarnings } from './startup-warnings.js';
export { prepareSchemaFor } from './views/schema-for.js';
export { warmUpViews } from './views/warm-up.js';

// Executing one: an executor may skip the resolver of a field that `Decisions.permitsOutright` and `propertyReadBy` names.
export type { CompiledField } from './compile/compiled-schema.js';
export type { Decisions } from './decisions.js';
export type { Denial } from './denial.js';
export { StreamEnd } from './enforce/checked-stream.js';
export { DenialError } from './enforce/denial-errors.js';
export { Execution, executionsOf } from './enforce/execution.js';
export { propertyReadBy } from './enforce/guard-resolver.js';

// Keeping a request synchronous and its state short-lived, as the guard does.
export { after, asError, isPromiseLike, withPromises, type MaybePromise } from './maybe-promise.js';
export { shortLivedMap } from './short-lived-map.js';
