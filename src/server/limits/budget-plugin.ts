import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import type { ExecutionResult, FormattedExecutionResult, GraphQLError } from 'graphql';
import { bytesLeft } from '../../executor/result-bytes.js';
import { isPromiseLike, type MaybePromise } from '../../guard/integration.js';
import type { ServerContext } from '../types.js';
import { BUDGET, OperationBudget, type BudgetContext, type BudgetLimits } from './operation-budget.js';

/**
 * Gives each operation a budget, and answers one that has passed it with that error alone. It must be the first
 * plugin, so that no other caches or reports a part of a result.
 */
export function budgetPlugin(limits: BudgetLimits): ApolloServerPlugin<ServerContext & BudgetContext> {
  return {
    requestDidStart({ contextValue }) {
      const budget = (contextValue[BUDGET] = new OperationBudget(limits));
      return Promise.resolve<GraphQLRequestListener<ServerContext>>({
        didEncounterErrors({ errors }) {
          // Apollo goes on to format this list, which has the error once for every field that was stopped.
          if (budget.error) (errors as GraphQLError[]).splice(0, errors.length, budget.error);
          return Promise.resolve();
        },
        willSendResponse({ response: { body } }) {
          budget.answered();
          if (body.kind !== 'single') return Promise.resolve();
          if (!budget.error && !fits(budget, body.singleResult)) budget.stopForBytes();
          budget.measured = undefined;
          if (budget.error) {
            const { message, extensions } = budget.error;
            body.singleResult = { errors: [{ message, extensions }], data: null };
          }
          return Promise.resolve();
        },
      });
    },
  };
}

/** An executor's result, unless the operation is stopped first: a property may hold a promise that never settles. */
export function unlessStopped(
  context: unknown,
  result: MaybePromise<ExecutionResult>,
): MaybePromise<ExecutionResult> {
  const budget = (context as BudgetContext)[BUDGET];
  if (!budget || !isPromiseLike(result)) return result;
  return new Promise((resolve, reject) => {
    budget.onStop((error) => resolve({ errors: [error], data: null }));
    result.then(resolve, reject);
  });
}

/** Properties that were read without a resolver are only references so far. As JSON they would be copies. */
function fits({ limits, measured }: OperationBudget, result: FormattedExecutionResult): boolean {
  const { data, errors, extensions } = result;
  const isSurelySmall =
    measured !== undefined &&
    measured.data === data &&
    bytesLeft({ errors, data: null, extensions }, limits.maxResultBytes - measured.mostBytes) >= 0;
  return isSurelySmall || bytesLeft(result, limits.maxResultBytes) >= 0;
}
