import type {
  ApolloServerPlugin,
  BaseContext,
  GraphQLRequestContext,
  GraphQLRequestListener,
} from '@apollo/server';
import { GraphQLError, OperationTypeNode, type DocumentNode } from 'graphql';
import { DenialError, MAX_DENIAL_ERRORS } from '../enforce/denial-errors.js';
import { guardOf, wholeGuardOf } from '../guard.js';
import { watchCacheability } from '../views/cacheability.js';
import {
  errorsInView,
  isMisspelt,
  namesConcealed,
  visibleErrors,
  type ViewerRequest,
} from '../views/request-errors.js';
import { prepareSchemaFor, type StepRunner } from '../views/schema-for.js';

/**
 * The part of authorization that needs the whole request, for an Apollo Server with a protected schema. It
 * keeps hidden names out of "Did you mean", completes the `reject` and `conceal` modes, holds denials of
 * non-null fields to the limit, and keeps a signed-in viewer's response out of shared caches, and one that
 * depends on the time or on a predicate out of all caches.
 *
 * @example
 * new ApolloServer({ schema: protectSchema(schema, { viewer }), plugins: [apolloPlugin()] });
 */
export function apolloPlugin<Context extends BaseContext = BaseContext>(): ApolloServerPlugin<Context> {
  return steppedApolloPlugin();
}

/** With `run`, a viewer's schema that a request's errors need is built in steps. */
export function steppedApolloPlugin<Context extends BaseContext>(
  run?: StepRunner,
): ApolloServerPlugin<Context> {
  return {
    serverWillStart({ schema }) {
      guardOf(schema);
      return Promise.resolve();
    },
    requestDidStart: (request) => listenTo(request, run),
  };
}

async function listenTo<Context extends BaseContext>(
  request: GraphQLRequestContext<Context>,
  run: StepRunner | undefined,
): Promise<GraphQLRequestListener<Context>> {
  const { schema } = request;
  const guard = guardOf(schema);
  const viewer = await guard.viewerOf(request.contextValue);
  const asked = (document: DocumentNode): ViewerRequest => ({ ...request.request, schema, viewer, document });
  const isCacheable = watchCacheability(wholeGuardOf(schema).compiled, viewer, request.contextValue);
  let withholdsData = false;

  // Not before execution: Apollo ignores every cache hint once the policy has been restricted.
  const keepPrivate = (): Promise<void> => {
    if (viewer.id !== null) request.overallCachePolicy.restrict({ scope: 'PRIVATE' });
    if (!isCacheable()) request.overallCachePolicy.restrict({ maxAge: 0 });
    return Promise.resolve();
  };

  const listener: GraphQLRequestListener<Context> = {
    executionDidStart: () => Promise.resolve({ executionDidEnd: keepPrivate }),
    willSendResponse({ response: { body } }) {
      if (withholdsData && body.kind === 'single') body.singleResult.data = null;
      // A response from a cache skips execution.
      return keepPrivate();
    },
    didEncounterErrors({ errors, document, operation }) {
      if (!document) return Promise.resolve();
      if (errors.every(({ path }) => path === undefined)) {
        replace(
          errors,
          visibleErrors(asked(document), errors).map((error) =>
            errors.includes(error) ? error : badRequest(error),
          ),
        );
      } else if (errors.length > MAX_DENIAL_ERRORS) {
        replace(errors, [...new Set(errors)]);
      }
      // A mutation that has run keeps its data, or the caller would think that nothing had changed.
      const isQuery = operation?.operation === OperationTypeNode.QUERY;
      withholdsData =
        guard.mode === 'reject' &&
        errors.some((error) => error instanceof DenialError && (isQuery || error.refusesOperation));
      return Promise.resolve();
    },
  };

  if (run) {
    // Apollo does not wait for the hook that ends validation. If `didEncounterErrors` waited, other plugins would
    // see the errors before they are replaced.
    listener.validationDidStart = async ({ document }) => {
      if (isMisspelt(schema, document)) await prepareSchemaFor(schema, viewer, run);
    };
  }
  if (guard.mode === 'conceal') {
    // Not a validation rule: Apollo remembers that a query text was valid, whoever sent it.
    listener.didResolveOperation = async ({ document }) => {
      if (!namesConcealed(asked(document))) return;
      if (run) await prepareSchemaFor(schema, viewer, run);
      const [first] = errorsInView(asked(document));
      if (first) throw first;
    };
  }
  return listener;
}

/** Apollo formats this very list after the hook, so the application's `formatError` still sees each error. */
function replace(errors: readonly GraphQLError[], replacements: readonly GraphQLError[]): void {
  const list = errors as GraphQLError[];
  list.length = 0;
  for (const error of replacements) list.push(error);
}

function badRequest({ message, nodes, extensions, originalError }: GraphQLError): GraphQLError {
  return new GraphQLError(message, {
    nodes,
    originalError,
    extensions: { ...extensions, http: { status: 400 } },
  });
}
