export * from './policy/index.js';
export { apolloPlugin } from './guard/hosts/apollo-plugin.js';
export type { Denial } from './guard/denial.js';
export type { Directives } from './guard/compile/directive-mappings.js';
export { directiveTypeDefsFor } from './guard/compile/with-directives.js';
export { directiveTypeDefs } from './guard/compile/directive-type-defs.js';
export { checkedProperties } from './guard/views/checked-properties.js';
export { explainField } from './guard/views/explain-field.js';
export type {
  DeniedMode,
  LoadedRows,
  Loaders,
  Predicates,
  Relations,
  ProtectOptions,
} from './guard/options.js';
export { permittedFields } from './guard/views/permitted-fields.js';
export { protectSchema, protectSubgraph } from './guard/protect-schema.js';
export { rowCondition } from './guard/views/row-condition.js';
export { rowFilter } from './guard/views/row-filter.js';
export { viewerCacheKey } from './guard/views/cacheability.js';
export { InexpressibleError } from './policy/conditions/inexpressible-error.js';
export { SchemaError } from './guard/compile/schema-error.js';
export type { SchemaWarning } from './guard/options.js';
export { guardedSchemaFor as schemaFor } from './guard/hosts/schema-copies.js';
