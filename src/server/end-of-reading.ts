let reading: Promise<void> | undefined;

/**
 * Resolves once the event loop has read all that has arrived; it never waits for more. Requests that came
 * together then take each step together, which is much quicker than taking turns with the kernel.
 */
export function endOfReading(): Promise<void> {
  return (reading ??= new Promise((resolve) => {
    setImmediate(() => {
      reading = undefined;
      resolve();
    });
  }));
}
