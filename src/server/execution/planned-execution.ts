import {
  HeaderMap,
  type ApolloServerOptionsWithGateway,
  type ApolloServerPlugin,
  type GraphQLRequestListener,
} from '@apollo/server';
import { ApolloServerPluginCacheControl } from '@apollo/server/plugin/cacheControl';
import { execute, OperationTypeNode, type ExecutionResult, type GraphQLSchema } from 'graphql';
import type { CacheHints } from '../../executor/hooks.js';
import { plannedExecutor, type Executor } from '../../executor/planned-executor.js';
import { shortLivedMap } from '../../guard/integration.js';
import { unlessStopped } from '../limits/budget-plugin.js';
import { budgetHooks } from '../limits/charge-resolvers.js';
import { inSpan } from '../telemetry/tracing.js';
import type { ServerContext } from '../types.js';
import { cacheHints } from './cache-hints.js';
import { isApolloPlugin, watchPlugin } from './watch-plugin.js';

type Plugin = ApolloServerPlugin<ServerContext>;
type Listener = GraphQLRequestListener<ServerContext>;

/** Apollo only reads it. */
const NO_HEAD = { headers: new HeaderMap() };

export interface PlannedExecution {
  readonly gateway: ApolloServerOptionsWithGateway<ServerContext>['gateway'];
  /** In place of the application's. */
  readonly plugins: readonly Plugin[];
  /** It must follow every plugin that may answer or refuse. */
  readonly last: Plugin;
}

/**
 * Puts the planned executor into Apollo Server. Its `gateway` option takes another executor, but makes V8 keep
 * all of each request until a full collection. So an operation runs one hook earlier unless a plugin watches
 * execution, and passes through the gateway only to have its errors reported.
 */
export function plannedExecution(schema: GraphQLSchema, plugins: readonly Plugin[]): PlannedExecution {
  // Each by the request's `metrics`, which the gateway is also given. A plugin may replace the context.
  const watched = shortLivedMap<'execution' | 'fields'>();
  const results = shortLivedMap<(() => ExecutionResult) | undefined>();
  const cacheListeners = shortLivedMap<Listener | undefined>();

  let made: Executor | undefined;
  // Not before a request, or it would miss resolvers that plugins wrap. Not in the gateway: Apollo has wrapped all.
  const planned = (): Executor => (made ??= plannedExecutor(schema));
  function run(request: Parameters<Executor>[0], hints?: CacheHints): ReturnType<Executor> {
    const { contextValue } = request;
    const { meterFor, onData } = budgetHooks(contextValue);
    const hooks = { cacheHints: hints, meterFor, onData };
    return inSpan(contextValue, () => unlessStopped(contextValue, planned()(request, hooks)));
  }

  const listener: Listener = {
    async responseForOperation(request) {
      const {
        document,
        operation,
        contextValue,
        metrics,
        request: { operationName, variables },
      } = request;
      const isStream =
        (operation as typeof operation | undefined)?.operation === OperationTypeNode.SUBSCRIPTION;
      if (isStream || watched.get(metrics)) return null;
      const hooks = await cacheListeners
        .get(metrics)
        ?.executionDidStart?.(request as Required<typeof request>);
      const result = await run(
        { document, operationName, variableValues: variables, contextValue },
        hooks ? cacheHints(request, hooks, plugins.length > 0) : undefined,
      );
      if (!result.errors) return { http: NO_HEAD, body: { kind: 'single', singleResult: result } };
      results.set(metrics, () => {
        // V8 will keep the gateway's copy of the request, so nothing large is left within its reach.
        results.set(metrics, undefined);
        cacheListeners.set(metrics, undefined);
        // An application's plugin may be holding the response.
        if (plugins.length === 0) Object.assign(request, { response: { http: request.response.http } });
        return result;
      });
      return null;
    },
    executionDidStart: () => Promise.resolve(void planned()),
  };

  // Cache control is no reason to leave the plan: it has nothing to do for the fields that are read directly.
  const cacheControl =
    plugins.find((plugin) => isApolloPlugin(plugin, 'CacheControl')) ?? ApolloServerPluginCacheControl();
  const noted: Plugin = {
    ...cacheControl,
    async requestDidStart(request) {
      const own = await cacheControl.requestDidStart?.(request);
      if (!own) return own;
      cacheListeners.set(request.metrics, own);
      return {
        ...own,
        // Given a field hook, Apollo wraps every resolver for good. An operation that has run has no need of one.
        executionDidStart: async (execution) =>
          results.get(execution.metrics) ? undefined : own.executionDidStart?.(execution),
      };
    },
  };
  const watch = (plugin: Plugin): Plugin =>
    plugin === cacheControl ? noted : watchPlugin(plugin, ({ metrics }, what) => watched.set(metrics, what));

  return {
    plugins: [...new Set([...plugins, cacheControl])].map(watch),
    last: { requestDidStart: () => Promise.resolve(listener) },
    gateway: {
      onSchemaLoadOrUpdate(tell) {
        tell({ apiSchema: schema, coreSupergraphSdl: '' });
        return () => undefined;
      },
      load: () =>
        Promise.resolve({
          async executor({ document, request: { operationName, variables }, context, metrics }) {
            const request = { document, operationName, variableValues: variables, contextValue: context };
            if (watched.get(metrics) === 'fields')
              return inSpan(context, () => unlessStopped(context, execute({ ...request, schema })));
            return results.get(metrics)?.() ?? run(request);
          },
        }),
      stop: () => Promise.resolve(),
    },
  };
}
