import { appendFileSync } from 'node:fs';

/** A module hook that lists each import in `imports.txt`. */
export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  appendFileSync('imports.txt', `${found.url}\n`);
  return found;
}
