import type { ApolloServerOptions } from '@apollo/server';
import { printSchema, type DocumentNode, type GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import { documentBytes } from '../../executor/document-bytes.js';

const KEPT_BYTES = 64 * 1024 * 1024;
const KEPT_DOCUMENTS = 2000;
const NOTICED = 10_000;

/**
 * Remembers that a query text is valid, from the second time that it is seen: texts that never recur would
 * push out those that do, and Apollo's own store lets them fill hundreds of megabytes.
 */
export function documentStore(schema: GraphQLSchema): ApolloServerOptions<object>['documentStore'] {
  try {
    printSchema(schema);
  } catch {
    // Apollo prints the schema to name any other store's keys, which fails for an object as a scalar's default.
    return undefined;
  }
  const noticed = new LRUCache<string, true>({ max: NOTICED });
  const documents = new LRUCache<string, DocumentNode>({
    max: KEPT_DOCUMENTS,
    maxSize: KEPT_BYTES,
    sizeCalculation: documentBytes,
  });
  return {
    get: (key) => Promise.resolve(documents.get(key)),
    set(key, document) {
      if (noticed.has(key)) documents.set(key, document);
      else noticed.set(key, true);
      return Promise.resolve();
    },
    delete: (key) => Promise.resolve(documents.delete(key)),
  };
}
