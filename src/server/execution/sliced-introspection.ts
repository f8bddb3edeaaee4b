import { setImmediate as nextTurn } from 'node:timers/promises';
import type { ApolloServerPlugin, GraphQLRequestContext } from '@apollo/server';
import { __Schema, __Type, type GraphQLField, type GraphQLResolveInfo } from 'graphql';
import { shortLivedMap } from '../../guard/integration.js';
import type { ServerContext } from '../types.js';

const SLICE_MS = 4;
/** A shorter list is not worth a promise for each item. */
const LONG_LIST = 100;
/** Past this, lists are answered at once, so that callers cannot queue work faster than it is done. */
const MAX_WAITING_ITEMS = 10_000;

/** By context. */
const requests = shortLivedMap<GraphQLRequestContext<ServerContext>>();
let isWrapped = false;

// One queue for the process, so that many introspections together take no more of a turn than one does.
let lastItem: Promise<unknown> = Promise.resolve();
let waitingItems = 0;
let sliceEnd = 0;

/**
 * Lets other requests run during the introspection of a large schema. Its long lists become lists of promises, which
 * any executor completes one by one, and which pause for a turn of the event loop every few milliseconds.
 */
export function slicedIntrospectionPlugin(): ApolloServerPlugin<ServerContext> {
  if (!isWrapped) [__Schema.getFields().types, __Type.getFields().fields].forEach(sliceList);
  isWrapped = true;
  return {
    requestDidStart(request) {
      requests.set(request.contextValue, request);
      return Promise.resolve();
    },
  };
}

/** All schemas in a process share this field. */
function sliceList(field: GraphQLField<unknown, unknown> | undefined): void {
  const resolve = field?.resolve;
  if (!resolve) return;
  field.resolve = (parent, args, context, info) => {
    const items = resolve(parent, args, context, info);
    const isLong = Array.isArray(items) && items.length >= LONG_LIST;
    return isLong && waitingItems < MAX_WAITING_ITEMS && isServed(context, info) ? items.map(inTurn) : items;
  };
}

/** False for an operation that the application executes itself, which it may need to be synchronous. */
function isServed(context: unknown, { operation }: GraphQLResolveInfo): boolean {
  return typeof context === 'object' && context !== null && requests.get(context)?.operation === operation;
}

function inTurn(item: unknown): Promise<unknown> {
  waitingItems++;
  return (lastItem = lastItem.then(() => {
    waitingItems--;
    if (performance.now() < sliceEnd) return item;
    return nextTurn().then(() => {
      sliceEnd = performance.now() + SLICE_MS;
      return item;
    });
  }));
}
