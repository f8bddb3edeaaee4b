import { join } from 'node:path';
import { scatteredGithubSdl } from '../support/github-schema.js';
import { ADMIN, SECRET, startServer } from '../support/start-server.js';
import { workspace } from '../support/workspace.js';
import { describeConsole, field, press, sees, settled } from './in-console.js';

const datasets = process.env.TEST_DATASETS;

describeConsole("americas_small and GitHub's schema (needs TEST_DATASETS)", (open) => {
  (datasets ? it : it.skip)(
    'draws only what is in sight, and reaches the far corner of the matrix',
    async () => {
      const databaseUrl = `sqlite:${workspace().cwd}/db`;
      const api = await startServer({ typeDefs: scatteredGithubSdl(), merge: false, databaseUrl });
      const { run } = workspace({}, { DATABASE_URL: databaseUrl, FIELDWARDEN_SECRET: SECRET });
      try {
        await run('policy apply', join(datasets, 'americas_small/policy.json'));
        await run('users import', join(datasets, 'americas_small/users.csv'));
        const page = await open(`${api.url}/console/users`, ADMIN);
        await sees(page, '3,478 users');

        const go = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
        await go('Access matrix');
        await sees(page, '6,938 rows, 181 roles');
        await page.getByRole('grid').press('Control+End');
        await page.getByRole('columnheader', { name: 'USER', exact: true }).waitFor();
        await settled(page);
        expect(await page.getByRole('gridcell').count()).toBeLessThan(500);
        await page.keyboard.press('Enter');
        await sees(page.getByRole('dialog', { name: /for USER at INTRO/ }), /Allowed|Denied/);
        await press(page, 'Close');

        await go('View as');
        await sees(page, 'type Query');
        expect(await page.locator('.lines div').count()).toBeLessThan(200);

        await go('Roles');
        await page.getByRole('table').getByRole('link', { name: 'ROLE_1', exact: true }).click();
        await field(page, 'Permissions').fill('billing:read');
        await page.keyboard.press('Enter');
        await field(page, 'Permissions').blur();
        await press(page, 'Review change');
        await sees(page, /\d+ users? would gain access/);
        await page.goto('about:blank');
      } finally {
        await api.close();
      }
    },
    240_000,
  );
});
