import type { GraphQLSchema } from 'graphql';
import type { Viewer } from '../../policy/types.js';
import type { CompiledSchema } from '../compile/compiled-schema.js';
import { guardOf } from '../guard.js';
import { visibilityOf } from './visibility.js';

const sortedFields = new WeakMap<CompiledSchema, readonly string[]>();

/**
 * The fields of object and interface types that introspection shows `viewer`, as sorted `Type.field`.
 *
 * @example
 * permittedFields(schema, viewer).includes('Post.body');
 */
export function permittedFields(schema: GraphQLSchema, viewer: Viewer): string[] {
  const { compiled, decisionsOf } = guardOf(schema);
  let fields = sortedFields.get(compiled);
  if (!fields) sortedFields.set(compiled, (fields = [...compiled.fields.keys()].sort()));
  return fields.filter(visibilityOf(compiled, decisionsOf(viewer)).shows);
}
