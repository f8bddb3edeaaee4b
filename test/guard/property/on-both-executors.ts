import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { plannedExecutor } from '../../../src/executor/planned-executor.js';
import { bytesLeft } from '../../../src/executor/result-bytes.js';
import { contextFor } from './build-scenario.js';

/**
 * Returns the function that sends one request through `standard` and through the planned executor, with
 * and without compiled code. It throws unless all give the same text, call the same resolvers in the same order, and read the same properties.
 */
export function onBothExecutors(scenario, schema, standard) {
  const planned = [plannedExecutor(schema, Infinity), plannedExecutor(schema, 0)];
  return async (viewer, document, { variables, operationName, answer }) => {
    const outcomes = [];
    for (const executor of [standard, ...planned]) {
      const contextValue = contextFor(scenario, viewer, answer);
      const request = { schema, document, contextValue, variableValues: variables, operationName };
      let mostBytes = Infinity;
      const result = await (executor === standard
        ? standard(request)
        : executor(request, { onData: (_, bytes) => (mostBytes = bytes) }));
      assert(bytesLeft(result.data, mostBytes) >= 0, 'The result is larger than the executor has counted.');
      // Abandoned branches may still call resolvers after the response is complete.
      await setImmediate();
      outcomes.push({ result, calls: contextValue.calls, reads: [...contextValue.reads] });
    }
    const [expected, ...others] = outcomes.map((outcome) => JSON.stringify(outcome, null, 1));
    const checkAgreement = () =>
      others.forEach((actual) => assert.equal(actual, expected, 'The executors differ.'));
    return { ...outcomes[0], checkAgreement };
  };
}
