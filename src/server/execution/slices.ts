// Long work that pauses for a turn of the event loop every few milliseconds. The process has one queue, so many
// such requests together take no more of a turn than one does, and few are half done at a time.
import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 4;
/** Past this, work is done at once, so that callers cannot queue it faster than it is done. */
const MAX_WAITING = 10_000;
/** What a run of steps counts as, where an item of a list counts as one. */
const STEPS_WEIGHT = 100;

let last: Promise<unknown> = Promise.resolve();
let waiting = 0;
let sliceEnd = 0;

/** A list as promises of its items, which any executor completes one by one. */
export function itemsInSlices(items: readonly unknown[]): readonly unknown[] {
  if (waiting >= MAX_WAITING) return items;
  waiting += items.length;
  return items.map(
    (item) =>
      (last = last.then(() => {
        waiting--;
        return pauseIfDue()?.then(() => item) ?? item;
      })),
  );
}

/** For work that only prepares: with a full queue no step is taken, and the caller does all when it needs it. */
export function stepsInSlices(steps: Iterable<void>): Promise<void> {
  if (waiting >= MAX_WAITING) return Promise.resolve();
  waiting += STEPS_WEIGHT;
  const done = last.then(async () => {
    waiting -= STEPS_WEIGHT;
    const iterator = steps[Symbol.iterator]();
    do await pauseIfDue();
    while (!iterator.next().done);
  });
  last = Promise.allSettled([done]);
  return done;
}

function pauseIfDue(): Promise<void> | undefined {
  if (performance.now() < sliceEnd) return undefined;
  return nextTurn().then(() => {
    sliceEnd = performance.now() + SLICE_MS;
  });
}
