import type { ApolloServerOptionsWithGateway, ApolloServerPlugin } from '@apollo/server';
import { execute, type GraphQLSchema } from 'graphql';
import { plannedExecutor, type Executor } from '../executor/planned-executor.js';
import type { ServerContext } from './types.js';

type Plugin = ApolloServerPlugin<ServerContext>;

/** Set on the context of a request in which a plugin watches fields. */
const WATCHED = Symbol('watched');

export interface PlannedGateway {
  readonly gateway: ApolloServerOptionsWithGateway<ServerContext>['gateway'];
  /** It must follow the application's plugins. */
  readonly plugin: Plugin;
}

/** The `gateway` option is the one place where Apollo Server takes another executor. */
export function plannedGateway(schema: GraphQLSchema): PlannedGateway {
  let planned: Executor | undefined;
  const first = {
    // Not sooner, or it would miss the resolvers that plugins wrap. Not later: Apollo then wraps them all.
    executionDidStart: () => Promise.resolve(void (planned ??= plannedExecutor(schema))),
  };
  return {
    plugin: { requestDidStart: () => Promise.resolve(planned ? undefined : first) },
    gateway: {
      onSchemaLoadOrUpdate(tell) {
        tell({ apiSchema: schema, coreSupergraphSdl: '' });
        return () => undefined;
      },
      load: () =>
        Promise.resolve({
          async executor({ document, request: { operationName, variables }, context }) {
            const request = { document, operationName, variableValues: variables, contextValue: context };
            return planned && !(WATCHED in context) ? planned(request) : execute({ ...request, schema });
          },
        }),
      stop: () => Promise.resolve(),
    },
  };
}

/** An application's plugin, made to send a request to graphql-js when it asks to hear of every field. */
export function noticingFieldHooks(plugin: Plugin): Plugin {
  // Apollo's cache control has nothing to do for the fields that a plan reads directly.
  if ((plugin as { __internal_plugin_id__?: string }).__internal_plugin_id__ === 'CacheControl')
    return plugin;
  return replacing(plugin, 'requestDidStart', async (request) => {
    const listener = await plugin.requestDidStart?.(request);
    if (!listener?.executionDidStart) return listener;
    return replacing(listener, 'executionDidStart', async (execution) => {
      const hooks = await listener.executionDidStart?.(execution);
      if (hooks?.willResolveField) Object.assign(execution.contextValue, { [WATCHED]: true });
      return hooks;
    });
  });
}

/** A view of `target` with one other method. The rest keep their own `this`, for classes with private fields. */
function replacing<Target extends object, Name extends keyof Target>(
  target: Target,
  name: Name,
  method: NonNullable<Target[Name]>,
): Target {
  return new Proxy({} as Target, {
    has: (_, key) => key in target,
    get(_, key) {
      const value: unknown = key === name ? method : Reflect.get(target, key);
      return typeof value === 'function' ? (value.bind(target) as unknown) : value;
    },
  });
}
