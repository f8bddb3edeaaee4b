/** A group that takes longer holds so much at once that collecting it costs more than is gained. */
const GROUP_MS = 2;
const LARGEST_GROUP = 32;
/** How much the latest group counts in the running mean. */
const WEIGHT = 0.1;

let group: { size: number; readonly ready: Promise<void> } | undefined;
/** How long a request has lately kept the thread busy once its group was let go. */
let requestMs = GROUP_MS;

/**
 * Resolves once the event loop has read all that has arrived; it never waits for more. Requests that came
 * together then take each step in groups, which is much quicker than taking turns with the kernel.
 */
export function afterPendingReads(): Promise<void> {
  if (!group || group.size >= Math.min(LARGEST_GROUP, GROUP_MS / requestMs)) group = newGroup();
  group.size++;
  return group.ready;
}

function newGroup(): NonNullable<typeof group> {
  let began = 0;
  const ready = new Promise<void>((resolve) => {
    setImmediate(() => {
      group = undefined;
      began = performance.now();
      resolve();
    });
  });
  const made = { size: 0, ready };
  // Node.js runs every promise that is ready between two immediates.
  setImmediate(() => {
    const each = Math.min((performance.now() - began) / made.size, GROUP_MS);
    requestMs += (each - requestMs) * WEIGHT;
  });
  return made;
}
