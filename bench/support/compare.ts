import { load } from './load.js';
import { alternate, median, pairedRatio, rounded } from './report.js';

/**
 * Loads each `{ server, next }` in alternating rounds, after a warm-up, and prints a table. Gives, by name, the
 * peak memory and how many times as many requests the first contender answered.
 */
export async function compare(
  title,
  contenders,
  { rounds = 9, seconds = 0.5, warmUp = 4, connections } = {},
) {
  const runs = Object.entries(contenders).map(([name, { server, next }]) => [
    name,
    async (time = seconds) => ({
      ...(await load(server.url, next, { seconds: time, connections })),
      mb: server.megabytes(),
    }),
  ]);
  for (const [, run] of runs) await run(warmUp);
  const results = Object.entries(await alternate(rounds, Object.fromEntries(runs)));
  const ratesOf = (measured) => measured.map(({ rate }) => rate);
  const rows = results.map(([name, measured]) => [
    name,
    {
      'requests/s': rounded(median(ratesOf(measured))),
      'p99 ms': rounded(median(measured.map(({ p99 }) => p99)), 1),
      MB: rounded(Math.max(...measured.map(({ mb }) => mb))),
      ratio: rounded(pairedRatio(ratesOf(results[0][1]), ratesOf(measured)), 2),
    },
  ]);
  console.log(`\n${title}`);
  console.table(Object.fromEntries(rows));
  return Object.fromEntries(rows);
}
