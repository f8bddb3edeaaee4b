import { parseArgs } from 'node:util';
import { GraphQLError } from 'graphql';
import { runCases } from './run-cases.js';

const { values } = parseArgs({
  options: { cases: { type: 'string', default: '50000' }, seed: { type: 'string', default: '1' } },
});
const [cases, seed] = [Number(values.cases), Number(values.seed)];
if (!Number.isSafeInteger(cases) || !Number.isSafeInteger(seed) || cases < 1) {
  console.error('Give whole numbers, and at least one case: --cases 50000 --seed 1');
  process.exit(2);
}

// Most of a denial's cost is its stack trace, and a failure is reported by its seed.
Error.stackTraceLimit = 0;

// When an item of a list of non-null items fails at once, graphql-js 16 stops watching the pending items
// before it. One of those that fails too is an unhandled rejection, with or without the guard.
let abandoned = 0;
process.on('unhandledRejection', (error) => {
  if (!(error instanceof GraphQLError && error.path?.some(Number.isInteger))) throw error;
  abandoned++;
});

const onProgress = (done) => done % 5000 === 0 && console.log(`${done} cases`);
const tally = await runCases({ cases, seed, onProgress });
tally['rejections that graphql-js left unhandled'] = abandoned;
console.table(Object.fromEntries(Object.entries(tally).sort()));
console.log(
  `${tally.cases} cases from seed ${seed} agree with the oracle (${process.uptime().toFixed(0)} s).`,
);
