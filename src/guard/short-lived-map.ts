interface ShortLivedMap<Value> {
  readonly get: (owner: object) => Value | undefined;
  readonly set: (owner: object, value: Value) => void;
}

/** A constructor that returns another object makes its subclass add private fields to that object. */
const Borrowing = function (owner: object) {
  return owner;
} as unknown as new (owner: object) => object;

/**
 * A WeakMap for keys that live as long as one request. V8 keeps a real WeakMap's values through young
 * collections, and with them all of each request, so this holds the value in a private field of its key.
 */
export function shortLivedMap<Value>(): ShortLivedMap<Value> {
  class Slot extends Borrowing {
    #value: Value | undefined;

    static readonly get = (owner: object): Value | undefined => (#value in owner ? owner.#value : undefined);
    static readonly set = (owner: object, value: Value): void => {
      (#value in owner ? owner : new Slot(owner)).#value = value;
    };
  }
  return Slot;
}
