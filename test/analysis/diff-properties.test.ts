import { buildClientSchema, execute, getIntrospectionQuery, isInputObjectType, parse } from 'graphql';
import { diffAccess } from '../../src/analysis/diff-access.js';
import { buildScenario } from '../guard/property/build-scenario.js';
import { randomPolicy, randomUser } from '../guard/property/random-policy.js';
import { randomScenario } from '../guard/property/random-scenario.js';
import { scatterGuards } from '../guard/property/scatter-guards.js';
import { seededRandom } from '../guard/property/seeded-random.js';

const introspection = parse(getIntrospectionQuery({ descriptions: false }));

/** What the running schema offers a user. The guard's own property test holds that to what resolvers run. */
async function offered({ schema, policy }, user) {
  const { data } = await execute({
    schema,
    document: introspection,
    contextValue: { viewer: policy.viewer(user) },
  });
  return Object.values(buildClientSchema(data).getTypeMap())
    .filter((type) => !type.name.startsWith('__') && 'getFields' in type && !isInputObjectType(type))
    .flatMap((type) => Object.keys(type.getFields()).map((name) => `${type.name}.${name}`))
    .filter((field) => !field.endsWith('._noAccess'));
}

const fieldsIn = ({ gains }) => gains.filter(({ kind }) => kind === 'FIELD').map(({ key }) => key);

const isAmong = (user, who) =>
  who.guest
    ? user === null
    : user !== null &&
      who.levels.includes(user.level) &&
      (who.clientId ?? user.clientId) === user.clientId &&
      (who.userId ?? user.id) === user.id;

it('reports a gain exactly when enforcement shows one', async () => {
  const tally = { reported: 0, seen: 0, quiet: 0 };
  for (let seed = 1; seed <= 18; seed++) {
    const random = seededRandom(`diff ${seed}`);
    const changed = randomScenario(seed);
    if (seed % 3 === 1) scatterGuards(random, changed.model);
    if (seed % 3 === 2) changed.policy = randomPolicy(random, changed.model);
    if (seed % 3 === 0) changed.policy.rules.pop();
    const [before, after] = [randomScenario(seed), changed].map(buildScenario);
    const { changes } = diffAccess(before, after);
    async function gainsOf(user) {
      const had = await offered(before, user);
      return (await offered(after, user)).filter((field) => !had.includes(field));
    }

    const gaining = changes.filter((change) => fieldsIn(change).length > 0);
    for (const change of gaining.length > 0 ? random.times(6, 6, () => random.pick(gaining)) : []) {
      const { who } = change;
      const user = who.guest ? null : { ...who, id: who.userId ?? 'other', level: random.pick(who.levels) };
      expect({ seed, gains: await gainsOf(user) }).toEqual({
        seed,
        gains: expect.arrayContaining(fieldsIn(change)),
      });
      tally.reported++;
    }
    for (const user of random.times(10, 10, () => randomUser(random))) {
      const reported = changes.filter(({ who }) => isAmong(user, who)).flatMap(fieldsIn);
      const gains = await gainsOf(user);
      expect({ seed, missed: gains.filter((field) => !reported.includes(field)) }).toEqual({
        seed,
        missed: [],
      });
      tally[gains.length > 0 ? 'seen' : 'quiet']++;
    }
  }
  expect(Math.min(...Object.values(tally))).toBeGreaterThan(20);
});
