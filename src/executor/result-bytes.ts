/** What a number, a Boolean or a null is taken to need in JSON, with its comma. */
export const SMALL_VALUE_BYTES = 6;

/** What remains of `left` after about the length of `value` as JSON. It stops counting below zero. */
export function bytesLeft(value: unknown, left: number): number {
  if (typeof value === 'string') return left - value.length - 3;
  if (typeof value !== 'object' || value === null) return left - SMALL_VALUE_BYTES;
  let rest = left - 2;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length && rest >= 0; index++) rest = bytesLeft(value[index], rest);
    return rest;
  }
  const row = value as Record<string, unknown>;
  // A custom scalar's object may refer to itself, and still know how to be written.
  if (typeof row.toJSON === 'function')
    return rest - ((JSON.stringify(row) as string | undefined)?.length ?? 0);
  for (const key in row) {
    rest = bytesLeft(row[key], rest - key.length - 3);
    if (rest < 0) break;
  }
  return rest;
}

/** What `bytesLeft` takes at most for an object with these keys, without its texts and what is below it. */
export function rowBytes(fields: readonly { readonly key: string }[]): number {
  return fields.reduce((bytes, { key }) => bytes + key.length + 3 + SMALL_VALUE_BYTES, 2);
}
