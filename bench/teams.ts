// The teams example with each executor: 50,000 tasks in 2,000 projects, and 1,000 users with roles in seven places.
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync } from 'node:fs';
import { join, resolve } from 'node:path';
import Database from 'libsql';
import { compare } from './support/compare.js';
import { SECRET, withDatabase } from './support/installation.js';
import { expecting, inRotation } from './support/load.js';
import { scratch, startProcess } from './support/processes.js';
import { verdict } from './support/report.js';

const [ORGANISATIONS, PROJECTS, TASKS, USERS, PAGE] = [200, 2000, 50_000, 1000, 50];
/** Past the ids of the example's own rows. */
const FIRST_ID = 100;
const ROLES = ['VIEWER', 'MEMBER', 'VIEWER', 'OWNER'];
const each = (count, make) => Array.from({ length: count }, (_, n) => make(n));

const organisations = each(ORGANISATIONS, (n) => ({ id: FIRST_ID + n, name: `Organisation ${n}` }));
const projects = each(PROJECTS, (n) => ({
  id: FIRST_ID + n,
  organisationId: organisations[n % ORGANISATIONS].id,
  name: `Project ${n}`,
}));
const tasks = each(TASKS, (n) => {
  const { id: projectId, organisationId } = projects[n % PROJECTS];
  return { id: FIRST_ID + n, projectId, organisationId, title: `Task ${n}`, done: n % 3 === 0 ? 1 : 0 };
});

/** A role in one organisation and in six projects. The last of those has expired. */
const membershipsOf = (user) => [
  {
    placeType: 'Organisation',
    placeId: organisations[user % ORGANISATIONS].id,
    role: ROLES[user % 4],
    expiresAt: null,
  },
  ...each(6, (n) => ({
    placeType: 'Project',
    placeId: projects[(user * 7 + n * 331) % PROJECTS].id,
    role: ROLES[(user + n) % 4],
    expiresAt: n === 5 ? 1 : null,
  })),
];

/** Three requests of one user. What they expect is worked out from the rows above, without the product. */
function requestsOf({ token }, user) {
  const held = membershipsOf(user).filter(({ expiresAt }) => expiresAt === null);
  const rolesIn = ({ id, organisationId }) =>
    held.filter(({ placeType, placeId }) => placeId === (placeType === 'Project' ? id : organisationId));
  const seen = projects.filter((project) => rolesIn(project).length > 0);
  const seenIds = new Set(seen.map(({ id }) => id));
  const seenTasks = tasks.filter(({ projectId }) => seenIds.has(projectId));
  const asSent = ({ id, title, done }) => ({ id: String(id), title, done: done === 1 });
  const page = {
    nodes: seenTasks.slice(0, PAGE).map(asSent),
    next: String(seenTasks[PAGE - 1].id),
    totalCount: seenTasks.length,
  };

  // It is set to the value that it has, so that the pages stay as they are.
  const task = seenTasks[user % seenTasks.length];
  const roles = rolesIn({ id: task.projectId, organisationId: task.organisationId });
  const mayWrite = roles.some(({ role }) => role !== 'VIEWER');
  return [
    [`{ tasks(first: ${PAGE}) { nodes { id title done } next totalCount } }`, expecting({ tasks: page })],
    [
      '{ projects { nodes { id name } } }',
      expecting({ projects: { nodes: seen.map(({ id, name }) => ({ id: String(id), name })) } }),
    ],
    [
      `mutation { setTaskDone(id: ${task.id}, done: ${task.done === 1}) { id title done } }`,
      expecting({ setTaskDone: mayWrite ? asSent(task) : null }, !mayWrite),
    ],
  ].map(([query, check]) => ({ token, query, check, mayWrite }));
}

function addRows(file, tables) {
  const database = new Database(file);
  database.transaction(() => {
    for (const [table, rows] of Object.entries(tables)) {
      const columns = Object.keys(rows[0]);
      const insert = database.prepare(`INSERT INTO ${table} (${columns}) VALUES (${columns.map(() => '?')})`);
      for (const row of rows) insert.run(Object.values(row));
    }
  })();
  database.close();
}

/** As `npm run start:teams`, with the heap flags that `fieldwarden serve` sets for itself. */
const start = (folder, executor) =>
  startProcess(
    [
      '--heap-growing-percent=25',
      '--no-allocation-site-pretenuring',
      ...['node_modules/jiti/lib/jiti-cli.mjs', 'examples/teams/start.ts'].map((path) => resolve(path)),
    ],
    { FIELDWARDEN_SECRET: SECRET, FIELDWARDEN_EXECUTOR: executor },
    folder,
  );

const [folder, copy] = each(2, () => mkdtempSync(join(scratch, 'teams-')));
await (await start(folder, 'planned')).stop();
addRows(join(folder, 'data/teams/tracker.sqlite'), {
  organisation: organisations,
  project: projects,
  task: tasks,
});
const users = await withDatabase(
  { DATABASE_URL: `sqlite:${folder}/data/teams/fieldwarden.sqlite`, FIELDWARDEN_SECRET: SECRET },
  async ({ addUsers, insert }) => {
    const added = await addUsers(USERS, () => []);
    await insert(
      'fw_memberships',
      added.flatMap(({ id: userId }, n) =>
        membershipsOf(n).map((held) => ({ ...held, userId, placeId: String(held.placeId) })),
      ),
    );
    return added;
  },
);
cpSync(folder, copy, { recursive: true });

const byUser = users.map(requestsOf);
const requests = each(3 * USERS, (n) => byUser[n % USERS][n % 3]);
const writers = requests.filter(({ mayWrite }) => mayWrite).length / requests.length;
assert(writers > 0.3 && writers < 0.7, 'About half of the changes should be denied.');
const servers = { planned: await start(folder, 'planned'), standard: await start(copy, 'standard') };
const rows = await compare(
  `A page of ${PAGE} tasks with its count, a list of projects, and a change to a task`,
  Object.fromEntries(
    Object.entries(servers).map(([executor, server]) => [executor, { server, next: inRotation(requests) }]),
  ),
  { warmUp: 8, seconds: 1 },
);
verdict('peak MB', rows.planned.MB, { atMost: 220 });
await Promise.all(Object.values(servers).map((server) => server.stop()));
