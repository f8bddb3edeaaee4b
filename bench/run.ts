// Runs the parts that are named, or all of them, each in a process of its own.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';

const PARTS =
  'throughput newsroom teams library decision conditions memberships scale stall role-sets start-up analysis revocation import soak'.split(
    ' ',
  );
const asked = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = asked.find((part) => !PARTS.includes(part));
if (unknown) {
  console.error(`There is no part "${unknown}". Choose from: ${PARTS.join(', ')}.`);
  process.exit(2);
}

console.log(`Node.js ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
const failed = asked.filter((part) => {
  console.log(`\n## ${part}`);
  const options = { stdio: 'inherit', env: { ...process.env, NODE_ENV: 'production' } };
  const { status, signal } = spawnSync(
    process.execPath,
    ['--expose-gc', '--import', 'tsx', `bench/${part}.ts`],
    options,
  );
  if (signal) process.exit(1);
  return status !== 0;
});
if (failed.length > 0) {
  console.log(`\nA target was missed, or the part did not finish: ${failed.join(', ')}.`);
  process.exitCode = 1;
}
