import fc from 'fast-check';
import { createPolicy } from '../../src/policy/index.js';
import { pathReadings } from '../../src/policy/path-readings.js';
import {
  awkwardPathArbitrary,
  permissionArbitrary,
  policyArbitrary,
  questionArbitrary,
  requirementArbitrary,
  roleNameArbitrary,
  userArbitrary,
} from './arbitraries.js';
import {
  naiveAllows,
  naiveGrants,
  naiveHasPermission,
  naiveRoles,
  naiveRulesInForce,
  naiveUnmet,
} from './naive-evaluator.js';

const seed = 20_240_611;
const many = (arbitrary, length) => fc.array(arbitrary, { minLength: 1, maxLength: length, size: 'max' });

/** Several users share each policy, so that they also share its cache. */
function forEachViewer(extra, check) {
  fc.assert(
    fc.property(policyArbitrary, many(userArbitrary, 6), extra, (input, users, value) => {
      const policy = createPolicy(input);
      for (const user of users) check(policy.viewer(user), input, user, value);
    }),
    { seed, numRuns: 150 },
  );
}

describe('the engine, against a naive evaluator', () => {
  it('gives the same answer from allows and from explain', () => {
    forEachViewer(many(questionArbitrary, 60), (viewer, input, user, questions) => {
      const expected = questions.map(([type, key]) => naiveAllows(input, user, type, key));
      expect(questions.map(([type, key]) => viewer.allows(type, key))).toEqual(expected);
      expect(questions.map(([type, key]) => viewer.explain(type, key).allowed)).toEqual(expected);
    });
  });

  it('reports the same unmet parts', () => {
    forEachViewer(many(requirementArbitrary, 10), (viewer, input, user, requirements) => {
      expect(requirements.map((each) => viewer.unmet(each))).toEqual(
        requirements.map((each) => naiveUnmet(input, user, each)),
      );
    });
  });

  it('finds the same roles and permissions', () => {
    forEachViewer(
      fc.tuple(roleNameArbitrary, permissionArbitrary),
      (viewer, input, user, [role, permission]) => {
        expect([
          viewer.roles,
          viewer.permissions,
          viewer.hasRole(role),
          viewer.hasPermission(permission),
        ]).toEqual([
          naiveRoles(input, user),
          naiveGrants(input, user),
          naiveRoles(input, user).includes(role),
          naiveHasPermission(input, user, permission),
        ]);
      },
    );
  });

  it('puts the same rules in force', () => {
    const identity = (rule) => [rule.key, rule.clientId ?? null, rule.userId ?? null];
    forEachViewer(fc.constantFrom('PAGE', 'ACTION', 'FIELD'), (viewer, input, user, type) => {
      expect(viewer.rules(type).map(identity)).toEqual(naiveRulesInForce(input, user, type).map(identity));
    });
  });
});

describe('the normal form of a path', () => {
  const settings = { seed, numRuns: 3000 };

  it('is its own only reading when the path had only one', () => {
    fc.assert(
      fc.property(awkwardPathArbitrary, (path) => {
        const readings = pathReadings(path);
        fc.pre(Array.isArray(readings) && readings.length === 1);
        expect(pathReadings(readings[0])).toEqual(readings);
      }),
      settings,
    );
  });

  it('includes the page that the URL parser of a browser would load', () => {
    fc.assert(
      fc.property(awkwardPathArbitrary, (path) => {
        const readings = pathReadings(path);
        fc.pre(Array.isArray(readings));
        expect(readings).toContain(pathReadings(new URL(`https://example.test${path}`).pathname)[0]);
      }),
      settings,
    );
  });
});
