import type { GraphQLSchema } from 'graphql';
import type { Viewer } from '../policy/types.js';
import { decisionsFinder, type Decisions } from './decisions.js';
import type { DeniedMode, ProtectOptions } from './options.js';
import { after, type MaybePromise } from './maybe-promise.js';
import type { CompiledSchema } from './compile/compiled-schema.js';
import { SchemaError } from './compile/schema-error.js';

/** The other two guards of a schema in which some directives are only observed. */
interface Observing {
  /** Has just those directives, and reports what they would deny. */
  readonly observer: Guard;
  /** Has every directive. Filters ask it. */
  readonly whole: Guard;
}

/** A compiled schema and its options: what every check of one protected schema shares. */
export class Guard {
  readonly mode: DeniedMode;
  readonly decisionsOf: (viewer: Viewer) => Decisions;

  constructor(
    readonly compiled: CompiledSchema,
    readonly options: ProtectOptions<unknown>,
    /** Set under `observe`. This guard then has only the directives that are enforced. */
    readonly observing?: Observing,
    /** Whether this is the `observer` of another. */
    readonly onlyReports = false,
  ) {
    this.mode = options.denied ?? 'partial';
    this.decisionsOf = decisionsFinder(compiled);
    // `mergeSchemas` merges two guards member by member. All that it gets is a mark, for `refuseMergedGuards`.
    for (const key of Object.keys(this)) Object.defineProperty(this, key, { enumerable: false });
    Object.assign(this, { isFieldwardenGuard: true });
  }

  viewerOf(context: unknown): MaybePromise<Viewer> {
    return after(this.options.viewer(context), checkedViewer);
  }
}

/** The guard of a schema that `protectSchema` returned, or that was derived from one. */
export function findGuard(schema: GraphQLSchema): Guard | undefined {
  const { fieldwarden } = schema.extensions;
  return fieldwarden instanceof Guard ? fieldwarden : undefined;
}

/** The guard that has every directive, observed or not. */
export function wholeGuardOf(schema: GraphQLSchema): Guard {
  const guard = guardOf(schema);
  return guard.observing?.whole ?? guard;
}

export function guardOf(schema: GraphQLSchema): Guard {
  const guard = findGuard(schema);
  if (guard) return guard;
  refuseMergedGuards(schema.extensions.fieldwarden);
  refuseGuardOfOtherCopy(schema);
  throw new TypeError('This schema is not protected. Pass the one that protectSchema returned.');
}

/** Each guard knows the directives of its own schema only, so neither could judge the types that the two share. */
export function refuseMergedGuards(found: unknown): void {
  if (typeof found !== 'object' || found === null || 'viewerOf' in found || !('isFieldwardenGuard' in found))
    return;
  throw new SchemaError([
    'Two protected schemas were merged, and neither guard knows the directives of the other.\n' +
      'Merge the plain schemas and call protectSchema on the result, or join the protected ones with stitchSchemas.',
  ]);
}

/** A guard's state is private to the copy of this code that made it, so no other copy can stand in. */
export function refuseGuardOfOtherCopy(schema: GraphQLSchema): void {
  const guard = schema.extensions.fieldwarden as Partial<Guard> | null | undefined;
  if (findGuard(schema) || typeof guard?.viewerOf !== 'function') return;
  throw new TypeError(
    'This schema is protected by another copy of Fieldwarden. Import protectSchema and the functions that take ' +
      'its schema from one package, fieldwarden or fieldwarden-core. "npm ls fieldwarden fieldwarden-core" lists the copies.',
  );
}

/** A missing viewer is not a guest: without a policy behind it, FIELD rules would be skipped. */
function checkedViewer(viewer: Viewer): Viewer {
  if (typeof (viewer as Partial<Viewer> | null | undefined)?.unmet === 'function') return viewer;
  throw new TypeError(
    'The "viewer" option must return policy.viewer(user), or policy.viewer(null) for a guest.',
  );
}
