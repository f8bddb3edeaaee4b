import {
  execute,
  getOperationAST,
  getVariableValues,
  OperationTypeNode,
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLError,
  type GraphQLSchema,
} from 'graphql';
import { Execution, executionsOf, guardOf, isPromiseLike, type MaybePromise } from '../guard/integration.js';
import { compileSchedule } from './compile-schedule.js';
import type { Hooks } from './hooks.js';
import { plainFields } from './plain-fields.js';
import { planFinder } from './plan-finder.js';
import { SMALL_VALUE_BYTES } from './result-bytes.js';
import { Run } from './run.js';

export type Executor = (
  request: Pick<ExecutionArgs, 'document' | 'operationName' | 'variableValues' | 'contextValue'>,
  hooks?: Hooks,
) => MaybePromise<ExecutionResult>;

/**
 * Executes valid documents on a protected schema as graphql-js does, but works out once what an operation
 * selects, and reads permitted properties without a resolver call. All that is unusual is left to graphql-js.
 */
export function plannedExecutor(schema: GraphQLSchema, compileAfterRows = 1000): Executor {
  const executions = executionsOf(guardOf(schema));
  const planOf = planFinder(schema, plainFields(schema));
  const isDue = compileSchedule(compileAfterRows);

  return (request, hooks = {}) => {
    const { document, operationName, variableValues: given, contextValue } = request;
    const standard = (): MaybePromise<ExecutionResult> => execute({ ...request, schema });
    const operation = getOperationAST(document, operationName);
    const root = operation && schema.getRootType(operation.operation);
    if (!root || operation.operation === OperationTypeNode.SUBSCRIPTION) return standard();
    const definitions = operation.variableDefinitions ?? [];
    const { coerced } = getVariableValues(schema, definitions, given ?? {}, { maxErrors: 1 });
    if (!coerced) return standard();
    // The guarded resolvers find this same execution, by the variables.
    const execution = executions.begin(contextValue, { variableValues: coerced });
    if (!(execution instanceof Execution)) return Promise.resolve(execution).then(standard, standard);

    const plan = planOf(document, operation, coerced);
    // Applications key per-request state by `info.fragments`, so no two runs may share it.
    const fragments = Object.assign(Object.create(null) as object, plan.fragments);
    const shared = { schema, fragments, operation, variableValues: coerced, context: contextValue, hooks };
    const run = new Run(plan, shared, execution, isDue);
    const answer = (data: unknown): ExecutionResult => {
      const { errors } = run.failures;
      hooks.onData?.(data, run.mostBytes + SMALL_VALUE_BYTES);
      return (errors.length > 0 ? { errors, data } : { data }) as ExecutionResult;
    };
    const failed = (error: unknown): ExecutionResult => answer(run.failures.add(error as GraphQLError));
    try {
      const selection = plan.root(root, coerced);
      const data =
        operation.operation === OperationTypeNode.MUTATION ? run.inTurn(selection) : run.together(selection);
      return isPromiseLike(data) ? data.then(answer, failed) : answer(data);
    } catch (error) {
      return failed(error);
    }
  };
}
