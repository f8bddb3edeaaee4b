import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPolicy } from '../../src/policy/index.js';

const folder = process.env.TEST_DATASETS;
const read = (file) => readFileSync(join(folder, 'americas_small', file), 'utf8');
const rows = (file) =>
  read(file)
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));

(folder ? describe : describe.skip)('the americas_small data set (needs TEST_DATASETS)', () => {
  it('gets the right answer for every pair of a user and a permission', () => {
    const policy = createPolicy(JSON.parse(read('policy.json')));
    const grants = rows('grants.csv');
    const permissions = new Set(grants.map(([, permission]) => permission));
    const granted = new Map();
    for (const [email, permission] of grants)
      granted.set(email, (granted.get(email) ?? new Set()).add(permission));

    const tally = { pairs: 0, allowed: 0, wrong: 0 };
    for (const [email, roles] of rows('users.csv')) {
      const viewer = policy.viewer({ id: email, roles: roles.split('|') });
      const expected = granted.get(email);
      for (const permission of permissions) {
        const allowed = viewer.hasPermission(permission);
        tally.pairs++;
        if (allowed) tally.allowed++;
        if (allowed !== expected.has(permission)) tally.wrong++;
      }
    }
    expect(tally).toEqual({ pairs: 5_517_999, allowed: 105_205, wrong: 0 });
  });
});
