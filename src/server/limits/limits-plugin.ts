import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import {
  GraphQLError,
  OperationTypeNode,
  parse,
  SingleFieldSubscriptionsRule,
  validate,
  type DocumentNode,
  type GraphQLSchema,
  type ValidationRule,
} from 'graphql';
import type { ServerContext } from '../types.js';
import { documentExcess, nestsPast, type DocumentLimits } from './document-excess.js';

/** The refusal that each stand-in document stands for. */
const refusals = new WeakMap<DocumentNode, string>();

/** Reports the refusal of a document that `limitsPlugin` has replaced. */
export const refusedDocumentRule: ValidationRule = (context) => {
  const refusal = refusals.get(context.getDocument());
  if (refusal) context.reportError(new GraphQLError(refusal));
  return {};
};

/**
 * Refuses documents and variables that are past a limit, on every transport. Apollo has no hook that may refuse
 * before validation, so such a document is swapped for a tiny one that fails it. A document that has passed is
 * remembered by Apollo, and is not measured again.
 */
export function limitsPlugin(limits: DocumentLimits): ApolloServerPlugin<ServerContext> {
  const measuring: GraphQLRequestListener<ServerContext> = {
    validationDidStart(request) {
      const excess = documentExcess(request.document, limits);
      const refusal = excess
        ? `The operation ${excess}. Send a smaller one.`
        : unvalidatable(request.schema, request.document);
      if (refusal) {
        const document = parse('{ __typename }');
        refusals.set(document, refusal);
        Object.assign(request, { document });
      }
      return Promise.resolve();
    },
  };
  const refusingVariables: GraphQLRequestListener<ServerContext> = {
    ...measuring,
    didResolveOperation: () =>
      Promise.reject(
        new GraphQLError(`A variable is nested more than ${limits.maxInputDepth} deep. Send a flatter one.`, {
          extensions: { code: 'BAD_USER_INPUT', http: { status: 400 } },
        }),
      ),
  };

  return {
    requestDidStart({ request }) {
      if (!nestsPast(request.variables, limits.maxInputDepth + 1)) return Promise.resolve(measuring);
      request.variables = {};
      return Promise.resolve(refusingVariables);
    },
  };
}

/** graphql-js throws while it validates a subscription whose root field is skipped by a variable. */
function unvalidatable(schema: GraphQLSchema, document: DocumentNode): string | null {
  if (
    !document.definitions.some(
      (node) => 'operation' in node && node.operation === OperationTypeNode.SUBSCRIPTION,
    )
  )
    return null;
  try {
    validate(schema, document, [SingleFieldSubscriptionsRule]);
    return null;
  } catch {
    return "A subscription's root field cannot have @skip or @include. Remove it.";
  }
}
