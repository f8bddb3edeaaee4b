import type { GraphQLFieldResolver, GraphQLResolveInfo as Info } from 'graphql';
import type { Row } from './selection.js';

type Resolver = GraphQLFieldResolver<unknown, unknown>;

/** What a server adds to the resolver calls of one run. */
export interface Hooks {
  readonly cacheHints?: CacheHints | undefined;
  /** Given a field's resolver and its first `info`, takes over the work of a wrapper that limits results. */
  readonly meterFor?: ((resolve: Resolver, info: Info) => FieldMeter | undefined) | undefined;
  /** Is told the data, and no less than `bytesLeft` would find in it. */
  readonly onData?: ((data: unknown, mostBytes: number) => void) | undefined;
}

export interface CacheHints {
  /** The `info.cacheControl` that will do for the next field, if there is one. */
  shared(): unknown;
  /** Calls a resolver, and gives it an `info.cacheControl` of its own. */
  call(resolve: Resolver, source: unknown, args: Row, info: Info): unknown;
}

/** Limits what one field returns. The executor tells it of settled values, which a wrapper needs a promise for. */
export interface FieldMeter {
  /** What the wrapper would call. */
  readonly resolve: Resolver;
  /** An error means that the resolver must not be called. */
  begin(): Error | undefined;
  /** The value, or an error in its place. */
  charge(value: unknown): unknown;
  /** What to throw in place of this. */
  chargeFailure(thrown: unknown): unknown;
}
