import type { Resolver } from '../copy-schema.js';

/** Passes a property's value through `convert`, and every value that it is given from now on. */
export function holdProperty<Owner extends object, Key extends keyof Owner>(
  owner: Owner,
  key: Key,
  convert: (given: Owner[Key], previous?: Owner[Key]) => Owner[Key],
): void {
  let value = convert(owner[key]);
  Object.defineProperty(owner, key, {
    enumerable: true,
    configurable: false,
    get: () => value,
    set(given: Owner[Key]) {
      value = convert(given, value);
    },
  });
}

type Convert = (given?: Resolver, previous?: Resolver) => Resolver;

const HELD = Symbol('held');

interface Holder {
  readonly [HELD]: { value: Resolver; readonly convert: Convert };
}

const SHARED_ACCESSOR = {
  enumerable: true,
  configurable: false,
  get(this: Holder): Resolver {
    return this[HELD].value;
  },
  set(this: Holder, given: Resolver | undefined): void {
    this[HELD].value = this[HELD].convert(given, this[HELD].value);
  },
};

/**
 * `holdProperty` for a field's `resolve`, which executors read for every value. V8 keeps that quick only if all fields
 * share one accessor, and only if it is added to an object and does not replace a property.
 */
export function holdResolve(field: { resolve?: Resolver | undefined }, convert: Convert): void {
  const held = { value: convert(field.resolve), convert };
  // Properties that are removed last first leave an object's layout as if they had never been added.
  const properties = field as Record<string, unknown>;
  const keys = Object.keys(field);
  const moved = keys.slice(Math.max(0, keys.indexOf('resolve')));
  const values = moved.map((key) => properties[key]);
  for (const key of moved.toReversed()) Reflect.deleteProperty(field, key);
  moved.forEach((key, index) => {
    if (key !== 'resolve') properties[key] = values[index];
  });
  Object.defineProperty(field, HELD, { value: held });
  Object.defineProperty(field, 'resolve', SHARED_ACCESSOR);
}
