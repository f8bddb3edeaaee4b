import { ApolloServer, type ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import { guardOf, steppedApolloPlugin } from '../../guard/integration.js';
import { clientErrors } from './client-errors.js';
import { budgetPlugin } from '../limits/budget-plugin.js';
import { chargeResolvers } from '../limits/charge-resolvers.js';
import { limitsPlugin, refusedDocumentRule } from '../limits/limits-plugin.js';
import { withoutValues } from '../telemetry/logger.js';
import type { Settings } from '../settings/settings.js';
import { subscriptionPlugin } from '../sockets/subscription-plugin.js';
import type { ServerContext } from '../types.js';
import { documentStore } from './document-store.js';
import { plannedExecution } from './planned-execution.js';
import { slicedIntrospectionPlugin } from './sliced-introspection.js';
import { stepsInSlices } from './slices.js';
import { isApolloPlugin } from './watch-plugin.js';

/** With fewer, work on the whole schema is too brief to hold up other requests. */
const LARGE_SCHEMA_FIELDS = 1000;

/** An Apollo Server that calls no outside service unless a given plugin does, and takes none of its behaviour from NODE_ENV. */
export async function startApollo(
  schema: GraphQLSchema,
  settings: Settings,
  log: Logger,
  telemetry: ApolloServerPlugin<ServerContext>,
  plugins: readonly ApolloServerPlugin<ServerContext>[] = [],
): Promise<ApolloServer<ServerContext>> {
  const errors = clientErrors(log);
  const planned = settings.executor === 'planned' ? plannedExecution(schema, plugins) : null;
  const isLarge = guardOf(schema).compiled.fields.size >= LARGE_SCHEMA_FIELDS;
  const isGiven = (id: string): boolean => plugins.some((plugin) => isApolloPlugin(plugin, id));
  const logAt = (level: 'debug' | 'info' | 'warn' | 'error') => (message: unknown) =>
    log[level](level === 'error' ? withoutValues(String(message)) : String(message));
  const apollo = new ApolloServer<ServerContext>({
    ...(planned ? { gateway: planned.gateway } : { schema }),
    documentStore: documentStore(schema),
    nodeEnv: 'production',
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    logger: { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') },
    formatError: errors.formatError,
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- older releases of graphql 16 know only this name
    parseOptions: { maxTokens: settings.maxTokens },
    validationRules: [refusedDocumentRule],
    plugins: [
      budgetPlugin(settings),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      // Apollo turns these on by itself, and refuses a plugin beside its disabled twin.
      ...(isGiven('InlineTrace') ? [] : [ApolloServerPluginInlineTraceDisabled()]),
      ...(isGiven('UsageReporting') ? [] : [ApolloServerPluginUsageReportingDisabled()]),
      limitsPlugin(settings),
      // After the limits, which swap a document that is too costly to validate.
      ...(isLarge
        ? [steppedApolloPlugin(stepsInSlices), slicedIntrospectionPlugin()]
        : [steppedApolloPlugin()]),
      telemetry,
      ...(planned?.plugins ?? plugins),
      subscriptionPlugin(),
      ...(planned ? [planned.last] : []),
      errors.plugin,
    ],
  });
  await apollo.start();
  // Only now, since plugins may set resolvers as they start.
  chargeResolvers(schema, planned !== null);
  return apollo;
}
