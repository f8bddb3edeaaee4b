export type MaybePromise<T> = T | PromiseLike<T>;

export function isPromiseLike<T>(value: MaybePromise<T>): value is PromiseLike<T> {
  if (typeof value !== 'object' && typeof value !== 'function') return false;
  return typeof (value as { then?: unknown } | null)?.then === 'function';
}

/** Continues at once when `value` is there already, so that synchronous execution stays synchronous. */
export function after<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return isPromiseLike(value) ? Promise.resolve(value).then(next) : next(value);
}

export function all<T>(values: MaybePromise<T>[]): MaybePromise<T[]> {
  return values.some(isPromiseLike) ? Promise.all(values) : (values as T[]);
}

/** Executors treat an Error that a resolver returns as one that it threw, and anything else as data. */
export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/**
 * A resolver's result with each thenable in it replaced by a promise. A lazy thenable, such as a query builder,
 * runs again at every `then`, and executors and their plugins each call it.
 */
export function withPromises(result: unknown, isList: boolean): unknown {
  if (!isList && result instanceof Promise && result.constructor === Promise) return result;
  if (isPromiseLike(result)) {
    const promise = Promise.resolve(result);
    return isList ? promise.then((list) => withPromises(list, true)) : promise;
  }
  if (!isList || !Array.isArray(result) || !result.some(isPromiseLike)) return result;
  return result.map((item) => withPromises(item, false));
}

/** The result of `run`, with a throw as a rejection, so that promises made beside it are still waited for. */
export function attempted<T>(run: () => MaybePromise<T>): MaybePromise<T> {
  try {
    return run();
  } catch (thrown) {
    return Promise.reject(asError(thrown));
  }
}
