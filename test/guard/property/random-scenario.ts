import { randomOperation } from './random-operation.js';
import { randomPolicy, randomUser } from './random-policy.js';
import { randomSchema } from './random-schema.js';
import { seededRandom } from './seeded-random.js';

/** One schema and policy, with three users who each send six operations. An operation is one case. */
export function randomScenario(seed) {
  const random = seededRandom(seed);
  const model = randomSchema(random);
  return {
    seed,
    model,
    policy: randomPolicy(random, model),
    denied: random.chance(0.3) ? 'reject' : 'partial',
    asyncOdds: random.pick([0, 0, 0.3, 1]),
    visits: random.times(3, 3, () => ({
      user: randomUser(random),
      operations: random.times(6, 6, () => randomOperation(random, model)),
    })),
  };
}
