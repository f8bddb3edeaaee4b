import type { DocumentNode } from 'graphql';

const BYTES_A_TOKEN = 400;

/** Roughly what a parsed document keeps alive: its text, and the nodes and locations of each token. */
export function documentBytes({ loc, tokenCount }: DocumentNode): number {
  const characters = loc?.end ?? 0;
  return characters * 2 + Math.max(tokenCount ?? characters, 1) * BYTES_A_TOKEN;
}
