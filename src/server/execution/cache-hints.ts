import type { GraphQLRequestContext, GraphQLRequestExecutionListener } from '@apollo/server';
import type { CacheHints } from '../../executor/hooks.js';
import { isPromiseLike } from '../../guard/integration.js';
import type { ServerContext } from '../types.js';

/** Gives resolvers `info.cacheControl`, through the field hook of Apollo's cache control plugin. */
export function cacheHints(
  { overallCachePolicy, contextValue }: GraphQLRequestContext<ServerContext>,
  hooks: GraphQLRequestExecutionListener<ServerContext>,
  hasPlugins: boolean,
): CacheHints {
  let latest: unknown;
  return {
    // Once a response cannot be cached, only a plugin changes that, so the fields that follow share one object.
    shared: () => (!hasPlugins && overallCachePolicy.maxAge === 0 ? latest : undefined),
    call(resolve, source, args, info) {
      // Apollo's hooks never see introspection.
      if (info.fieldName.startsWith('__') || info.parentType.name.startsWith('__'))
        return resolve(source, args, contextValue, info);
      const done = hooks.willResolveField?.({ source, args, contextValue, info });
      latest = (info as { cacheControl?: unknown }).cacheControl;
      const result = resolve(source, args, contextValue, info);
      if (done) whenSettled(result, () => done(null));
      return result;
    },
  };
}

/** A failure needs no hint: a response with an error is not cached. */
function whenSettled(result: unknown, done: () => void): void {
  if (isPromiseLike(result)) result.then((value) => whenSettled(value, done), done);
  else if (Array.isArray(result) && result.some(isPromiseLike)) Promise.all(result).then(done, done);
  else done();
}
