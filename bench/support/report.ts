export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const rounded = (value, digits = 0) => Number(value.toFixed(digits));

/** Prints a figure beside its target. A miss fails the command. */
export function verdict(what, value, { atLeast = -Infinity, atMost = Infinity }) {
  const met = value >= atLeast && value <= atMost;
  const target = atLeast > -Infinity ? `at least ${atLeast}` : `at most ${atMost}`;
  console.log(`${met ? 'met   ' : 'MISSED'} ${what}: ${rounded(value, 2)} (${target})`);
  if (!met) process.exitCode = 1;
}

/** Runs each contender once a round, in an order that turns around every round. Gives their results by name. */
export async function alternate(rounds, contenders) {
  const turns = Object.entries(contenders);
  const results = Object.fromEntries(turns.map(([name]) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of round % 2 ? turns.toReversed() : turns) results[name].push(await run());
  }
  return results;
}

/** The median of each round's own ratio, which a machine that changes speed disturbs least. */
export function pairedRatio(these, those) {
  return median(these.map((value, round) => value / those[round]));
}
