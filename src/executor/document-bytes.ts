import type { DocumentNode } from 'graphql';

const BYTES_A_TOKEN = 400;
/** Comments and escapes in strings are kept too, and `tokenCount` leaves them out. */
const BYTES_A_CHARACTER = 50;

/** Roughly the most that a parsed document keeps alive. */
export function documentBytes({ loc, tokenCount = 0 }: DocumentNode): number {
  return Math.max((loc?.end ?? 1) * BYTES_A_CHARACTER, tokenCount * BYTES_A_TOKEN);
}
