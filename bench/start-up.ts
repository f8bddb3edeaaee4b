import { permittedFields, protectSchema, schemaFor } from 'fieldwarden';
import { buildSchema, type GraphQLSchema } from 'graphql';
import { githubSdl, githubViewers, scatteredGithubSdl } from '../test/support/github-schema.js';
import { verdict } from './support/report.js';

const ROUNDS = 9;
const TARGET = 3;

interface Cost {
  ms: number;
  bytes: number;
}

function heapInUse(): number {
  if (!globalThis.gc) throw new Error('Run this with "npm run bench -- start-up", which passes --expose-gc.');
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

/** The result is held until the heap has been read. */
function costOf(build: () => GraphQLSchema): Cost {
  const before = heapInUse();
  const start = performance.now();
  const held = [build()];
  const ms = performance.now() - start;
  const bytes = heapInUse() - before;
  held.pop();
  return { ms, bytes };
}

function median(costs: Cost[], measure: keyof Cost): number {
  return costs.map((cost) => cost[measure]).sort((a, b) => a - b)[costs.length >> 1] ?? NaN;
}

const published = githubSdl();
const scattered = scatteredGithubSdl();
const protect = (): GraphQLSchema =>
  protectSchema(buildSchema(scattered), { viewer: () => githubViewers.guest });

const plain: Cost[] = [];
const guarded: Cost[] = [];
for (let round = 0; round < ROUNDS; round++) {
  const turns = [() => plain.push(costOf(() => buildSchema(published))), () => guarded.push(costOf(protect))];
  for (const turn of round % 2 ? turns.reverse() : turns) turn();
}

// Views are remembered, so each round needs a schema of its own.
const views = Object.entries(githubViewers).map(([name, viewer]) => ({
  name,
  viewer,
  costs: [] as Cost[],
  fields: 0,
}));
for (let round = 0; round < 3; round++) {
  const schema = protect();
  for (const view of views) {
    view.costs.push(costOf(() => schemaFor(schema, view.viewer)));
    view.fields = permittedFields(schema, view.viewer).length;
  }
}

const row = (costs: Cost[]): Record<string, number> => ({
  ms: Math.round(median(costs, 'ms')),
  'time ratio': Number((median(costs, 'ms') / median(plain, 'ms')).toFixed(2)),
  MB: Number((median(costs, 'bytes') / 1e6).toFixed(1)),
  'memory ratio': Number((median(costs, 'bytes') / median(plain, 'bytes')).toFixed(2)),
});
console.table({
  buildSchema: row(plain),
  'buildSchema and protectSchema': row(guarded),
  ...Object.fromEntries(
    views.map(({ name, fields, costs }) => [`view: ${name}, ${fields} fields`, row(costs)]),
  ),
});

verdict('time against buildSchema', median(guarded, 'ms') / median(plain, 'ms'), { atMost: TARGET });
