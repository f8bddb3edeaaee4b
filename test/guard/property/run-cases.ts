import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { buildClientSchema, execute, getIntrospectionQuery, isUnionType, parse } from 'graphql';
import { buildScenario } from './build-scenario.js';
import { checkResponse } from './check-response.js';
import { checkView } from './check-view.js';
import { featuresOf } from './features-of.js';
import { oracleAccess } from './oracle-access.js';
import { oracleResponse } from './oracle-response.js';
import { oracleUsable } from './oracle-usable.js';
import { printModel } from './print-model.js';
import { randomProbe } from './random-probe.js';
import { randomScenario } from './random-scenario.js';
import { typesOf } from './schema-model.js';
import { seededRandom } from './seeded-random.js';

const introspection = parse(getIntrospectionQuery());

/**
 * Holds the guard to the oracle for at least `cases` operations, on the scenarios `seed`, `seed + 1` and so
 * on. `executor` is called like graphql-js's `execute`. Returns how often each feature and outcome was met.
 */
export async function runCases({ cases, seed, executor = execute, onProgress }) {
  const tally = { cases: 0 };
  const count = (name) => {
    tally[name] = (tally[name] ?? 0) + 1;
    if (name === 'cases') onProgress?.(tally.cases);
  };
  for (let next = seed; tally.cases < cases; next++) {
    const scenario = randomScenario(next);
    const sdl = printModel(scenario.model);
    const doing = {};
    featuresOf(scenario, sdl).forEach(count);
    try {
      const built = buildScenario(scenario);
      for (const visit of scenario.visits) await checkVisit(scenario, built, visit, executor, count, doing);
    } catch (error) {
      const { denied, policy } = scenario;
      const repeat = `Repeat with: npm run test:property -- --seed ${next} --cases 1`;
      const report = [error.message, repeat, sdl, JSON.stringify({ denied, policy }), JSON.stringify(doing)];
      throw new Error(report.join('\n\n'), { cause: error });
    }
  }
  return tally;
}

async function checkVisit(scenario, { schema, policy }, { user, operations }, executor, count, doing) {
  const { model } = scenario;
  const viewer = policy.viewer(user);
  const access = oracleAccess(scenario, user);
  const usable = oracleUsable(model, access);
  const send = async (document, { source, variables, operationName, answer }) => {
    Object.assign(doing, { user, source, variables });
    const contextValue = { viewer, calls: [], answer };
    const result = await executor({
      schema,
      document,
      contextValue,
      variableValues: variables,
      operationName,
    });
    // Abandoned branches may still call resolvers after the response is complete.
    await setImmediate();
    return { result, calls: contextValue.calls };
  };

  for (const operation of operations) {
    const document = parse(operation.source);
    const { result, calls } = await send(document, operation);
    const expected = oracleResponse(scenario, access, usable, operation);
    checkResponse(expected, result, calls, user);
    count('cases');
    for (const reason of new Set(expected.errors.map((error) => error.reason))) count(`null for: ${reason}`);
    if (expected.errors.length === 0 && calls.length > 0) count(`${operation.kind} allowed whole`);
    if (expected.errors.some((error) => error.nulls !== error.path)) count('null that spreads');
    if (expected.dropped > 0) count('row dropped');
  }

  const { result } = await send(introspection, { source: 'introspection' });
  assert.equal(result.errors, undefined);
  const view = buildClientSchema(result.data);
  checkView(model, usable, view, schema, viewer);
  count('views');
  if (typesOf(model, 'interface').some(({ name }) => isUnionType(view.getType(name)))) {
    count('interface shown as a union');
  }

  const random = seededRandom(`probes ${scenario.seed}`);
  for (const probe of random.times(3, 3, () => randomProbe(random, model, view, user)).filter(Boolean)) {
    const { calls } = await send(parse(probe.source), probe);
    const ran = calls.some((call) => call.includes('probed '));
    // The one gap: a permitted field is hidden when its type has nothing to show, and a query still runs it.
    const isEmpty = !access.fieldDenial(probe.type, probe.field) && !usable.hasType(probe.field.type);
    assert.equal(ran, probe.shown || isEmpty, 'Introspection and enforcement disagree.');
    count(probe.shown ? 'shown field probed' : 'hidden field probed');
  }
}
