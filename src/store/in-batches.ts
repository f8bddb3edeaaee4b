const BATCH_SIZE = 500;

/** Splits a list so that no statement exceeds an engine's limit on parameters. */
export function* inBatches<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += BATCH_SIZE) yield items.slice(start, start + BATCH_SIZE);
}
