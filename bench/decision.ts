// One decision, with as many roles as rules. Each role may take one action. The user holds ten of the roles,
// and asks in turn for those ten actions and for ten others.
import assert from 'node:assert/strict';
import { createMongoAbility } from '@casl/ability';
import { newEnforcer, newModelFromString, StringAdapter } from 'casbin';
import { createPolicy } from '../dist/index.js';
import { alternate, median, pairedRatio, rounded, verdict } from './support/report.js';

const RBAC = `
[request_definition]
r = sub, obj, act
[policy_definition]
p = sub, obj, act
[role_definition]
g = _, _
[policy_effect]
e = some(where (p.eft == allow))
[matchers]
m = r.obj == p.obj && r.act == p.act && g(r.sub, p.sub)`;
const SIZES = [100, 1000, 10_000];

async function deciders(size) {
  const all = Array.from({ length: size }, (_, n) => ({
    role: `R${n}`,
    subject: `Thing${n}`,
    key: `thing${n}.read`,
  }));
  // As literals in a program are, the names are interned.
  const asked = all
    .filter((_, n) => n % (size / 20) === 0)
    .map(({ role, subject, key }) => ({
      role,
      subject: Object.keys({ [subject]: 0 })[0],
      key: Object.keys({ [key]: 0 })[0],
    }));
  const held = asked.filter((_, n) => n % 2 === 0);
  const policy = createPolicy({
    roles: all.map(({ role }) => ({ name: role })),
    rules: all.map(({ role, key }) => ({ type: 'ACTION', key, roles: [role] })),
  });
  const [viewer, crowded] = ['1', '2'].map((id) =>
    policy.viewer({ id, roles: held.map(({ role }) => role) }),
  );
  // A viewer remembers its first 64 decisions. This one has no room left, and makes each afresh.
  for (const { key } of all.filter((_, n) => n % (size / 20) !== 0)) crowded.allows('ACTION', key);
  // An ability is built for one user, so it holds only that user's rules.
  const ability = createMongoAbility(held.map(({ subject }) => ({ action: 'read', subject })));
  const lines = [
    ...all.map(({ role, subject }) => `p, ${role}, ${subject}, read`),
    ...held.map(({ role }) => `g, user, ${role}`),
  ];
  const enforcer = await newEnforcer(newModelFromString(RBAC), new StringAdapter(lines.join('\n')));

  const timing = (decide, calls) => () => {
    let right = 0;
    const began = performance.now();
    for (let n = 0; n < calls; n++) if (decide(asked[n % 20]) === (n % 2 === 0)) right++;
    const nanoseconds = ((performance.now() - began) * 1e6) / calls;
    assert.equal(right, calls);
    return nanoseconds;
  };
  return {
    [`Fieldwarden ${size}`]: timing(({ key }) => viewer.allows('ACTION', key), 1e6),
    [`afresh ${size}`]: timing(({ key }) => crowded.allows('ACTION', key), 1e6),
    [`CASL ${size}`]: timing(({ subject }) => ability.can('read', subject), 1e6),
    [`casbin ${size}`]: timing(({ subject }) => enforcer.enforceSync('user', subject, 'read'), 20),
  };
}

const runs = Object.assign({}, ...(await Promise.all(SIZES.map(deciders))));
await alternate(2, runs);
const times = await alternate(15, runs);
const ns = (name, size) => median(times[`${name} ${size}`]);
const rowOf = (size) =>
  ['Fieldwarden', 'afresh', 'CASL', 'casbin'].map((name) => [`${name} ns`, rounded(ns(name, size))]);
console.table(Object.fromEntries(SIZES.map((size) => [size, Object.fromEntries(rowOf(size))])));
for (const size of SIZES)
  verdict(`time against CASL at ${size}`, pairedRatio(times[`Fieldwarden ${size}`], times[`CASL ${size}`]), {
    atMost: 1,
  });
verdict('time at 10,000 against 100', pairedRatio(times['Fieldwarden 10000'], times['Fieldwarden 100']), {
  atMost: 1.2,
});
