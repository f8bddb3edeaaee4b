import type { ApolloServerPlugin, GraphQLRequestContext } from '@apollo/server';
import {
  __Schema,
  __Type,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  type GraphQLField,
  type GraphQLResolveInfo,
} from 'graphql';
import { after, guardOf, prepareSchemaFor, shortLivedMap } from '../../guard/integration.js';
import type { ServerContext } from '../types.js';
import { itemsInSlices, stepsInSlices } from './slices.js';

type Field = GraphQLField<unknown, unknown>;

/** A shorter list is not worth a promise for each item. */
const LONG_LIST = 100;

/** By context. */
const requests = shortLivedMap<GraphQLRequestContext<ServerContext>>();
let isWrapped = false;

/** Lets other requests run while a viewer's schema is built for introspection, and while its long lists are listed. */
export function slicedIntrospectionPlugin(): ApolloServerPlugin<ServerContext> {
  // All schemas in a process share these fields.
  if (!isWrapped) {
    [SchemaMetaFieldDef, TypeMetaFieldDef].forEach(prepareView);
    [__Schema.getFields().types, __Type.getFields().fields].forEach(sliceList);
    isWrapped = true;
  }
  return {
    requestDidStart(request) {
      requests.set(request.contextValue, request);
      return Promise.resolve();
    },
  };
}

function prepareView(field: Field): void {
  const { resolve } = field;
  field.resolve = (parent, args, context, info) => {
    const answer = (): unknown => resolve?.(parent, args, context, info);
    if (!isServed(context, info)) return answer();
    return after(guardOf(info.schema).viewerOf(context), (viewer) =>
      after(prepareSchemaFor(info.schema, viewer, stepsInSlices), answer),
    );
  };
}

function sliceList(field: Field | undefined): void {
  const resolve = field?.resolve;
  if (!resolve) return;
  field.resolve = (parent, args, context, info) => {
    const items = resolve(parent, args, context, info);
    const isLong = Array.isArray(items) && items.length >= LONG_LIST;
    return isLong && isServed(context, info) ? itemsInSlices(items) : items;
  };
}

/** False for an operation that the application executes itself, which it may need to be synchronous. */
function isServed(context: unknown, { operation, schema }: GraphQLResolveInfo): boolean {
  const request = typeof context === 'object' && context !== null ? requests.get(context) : undefined;
  return request?.operation === operation && request.schema === schema;
}
