import { parseArgs } from 'node:util';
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
const tally = await runCases({ cases, seed });
console.table(Object.fromEntries(Object.entries(tally).sort()));
console.log(
  `${tally.cases} cases from seed ${seed} agree with the oracle (${process.uptime().toFixed(0)} s).`,
);
