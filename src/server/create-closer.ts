import type { Logger } from 'pino';

export interface Closer {
  readonly add: (step: () => Promise<void>) => void;
  readonly close: () => Promise<void>;
}

/** Closes things once, in the reverse of the order they were opened. One failure does not stop the rest. */
export function createCloser(log: Logger): Closer {
  const steps: (() => Promise<void>)[] = [];
  let closed: Promise<void> | undefined;

  async function run(): Promise<void> {
    for (const step of steps) {
      await step().catch((error: unknown) => log.error({ err: error }, 'A step of closing failed'));
    }
  }

  return { add: (step) => void steps.unshift(step), close: () => (closed ??= run()) };
}
