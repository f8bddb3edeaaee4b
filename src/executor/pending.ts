// What is not there yet, without promises. graphql-js makes three for each async field and more for every object and
// list above it, and each costs a turn of the microtask queue. Those turns decide which errors are listed and in what
// order, so a failure takes just as many here. A value goes straight up, unless something can tell.
import type { Row } from './selection.js';

/** The turns that pass on a result: through `then` or `finally`, through `Promise.all`, and to a promise that follows. */
export const TURNS = { chain: 1, all: 1, follow: 1 } as const;

const RESOLVED = Promise.resolve();

/** `queueMicrotask` does the same for one turn, at several times the cost. */
export function afterTurns(turns: number, run: () => void): void {
  if (turns === 0) run();
  else void RESOLVED.then(turns === 1 ? run : () => afterTurns(turns - 1, run));
}

export interface Timing {
  /** Whether values take their turns too, because a failure or a mutation's next field waits for one. */
  isExact: boolean;
}

export interface Listener {
  fulfil(value: unknown): void;
  reject(error: unknown): void;
}

export function passValue(timing: Timing, turns: number, listener: Listener, value: unknown): void {
  if (timing.isExact) afterTurns(turns, () => listener.fulfil(value));
  else listener.fulfil(value);
}

/** Stands for one of graphql-js's promises. It has one listener, or none if it has been abandoned. */
export class Pending implements Listener {
  #listener: Listener | undefined;

  /** @param turns How long after `fulfil` or `reject` that promise would settle. */
  constructor(
    private readonly timing: Timing,
    private turns: number,
  ) {}

  /** Must be called in the turn that made this. The listener hears `turns` after the promise would settle. */
  tell(listener: Listener, turns: number): void {
    this.#listener = listener;
    this.turns += turns;
  }

  fulfil(value: unknown): void {
    if (this.#listener) passValue(this.timing, this.turns, this.#listener, value);
  }

  reject(error: unknown): void {
    afterTurns(this.turns, () => this.#listener?.reject(error));
  }
}

/** As `promise.then(next)`, where `next` may return a `Pending`. */
export function continued<T>(timing: Timing, promise: PromiseLike<T>, next: (value: T) => unknown): Pending {
  const pending = new Pending(timing, 0);
  Promise.resolve(promise).then(
    (value) => {
      let result: unknown;
      try {
        result = next(value);
      } catch (thrown) {
        pending.reject(thrown);
        return;
      }
      if (result instanceof Pending) result.tell(pending, TURNS.follow);
      else pending.fulfil(result);
    },
    (thrown: unknown) => pending.reject(thrown),
  );
  return pending;
}

/** An object or a list, of which some fields or items are pending. */
export class Container {
  /** Set once the object has been made, which is before any promise can call back. */
  value: Row | unknown[] | undefined;
  readonly pending: Pending;
  #waiting = 0;
  #hasFailed = false;

  /** @param turns How long after its last part graphql-js's promise of the whole would settle. */
  constructor(
    private readonly timing: Timing,
    turns: number,
  ) {
    this.pending = new Pending(timing, turns);
  }

  /** Returns what stands in the place until then. */
  waitFor(place: { container: Container | undefined }): null {
    place.container = this;
    this.#waiting++;
    return null;
  }

  /** A required field has failed at once. graphql-js reports that only when the earlier fields have settled. */
  failLater(error: unknown): Pending {
    this.timing.isExact = true;
    this.value = {};
    const later = new Pending(this.timing, 0);
    const fail = (): void => later.reject(error);
    this.pending.tell({ fulfil: fail, reject: fail }, TURNS.chain);
    return later;
  }

  fill(key: string | number, value: unknown): void {
    (this.value as Row)[key] = value;
    if (--this.#waiting === 0) this.pending.fulfil(this.value);
  }

  fail(error: unknown): void {
    if (!this.#hasFailed) this.pending.reject(error);
    this.#hasFailed = true;
  }
}
