import { getNamedType, isObjectType, isRequiredArgument } from 'graphql';
import { partsOf } from '../../../policy/conditions/combine.js';
import type { Condition, Operand } from '../../../policy/conditions/types.js';
import type { CompiledSchema, CompiledType } from '../compiled-schema.js';
import { guardedConnections } from '../relay.js';

/** By type: what the conditions on it and on its fields read from its rows. */
export function checkedPaths(
  types: CompiledSchema['types'],
  fields: CompiledSchema['fields'],
): Map<string, string[]> {
  const paths = new Map<string, string[]>();
  const add = (type: string, { conditions }: CompiledType): void => {
    const read = conditions.flatMap(({ load, tree }) => (load ? [] : rowPathsOf(tree)));
    if (read.length > 0) paths.set(type, [...new Set([...(paths.get(type) ?? []), ...read])].sort());
  };
  for (const [name, type] of types) add(name, type);
  for (const field of fields.values()) add(field.parentName, field);
  // An edge is judged by its node.
  for (const [name, { nodes }] of types) {
    const node = getNamedType(fields.get(`${name}.node`)?.definition.type);
    const read =
      nodes && isObjectType(node) ? (paths.get(node.name) ?? []).map((path) => `node.${path}`) : [];
    if (nodes) paths.set(name, [...(paths.get(name) ?? []), ...(read.length > 0 ? read : ['node'])].sort());
  }
  // A page's cursors depend on its edges, and on whether there is a page beyond it.
  const addFields = (type: string, ...read: string[]): void => {
    const known = read.filter((path) => fields.has(`${type}.${path.split('.')[0] ?? ''}`));
    paths.set(type, [...new Set([...(paths.get(type) ?? []), ...known])].sort());
  };
  for (const [connection, pageInfo] of guardedConnections({ fields })) {
    const edges = fields.get(`${connection}.edges`)?.definition;
    const hasCursor = fields.has(`${getNamedType(edges?.type)?.name ?? ''}.cursor`);
    if (!edges?.args.some(isRequiredArgument)) addFields(connection, hasCursor ? 'edges.cursor' : 'edges');
    addFields(pageInfo, 'hasNextPage', 'hasPreviousPage');
  }
  return paths;
}

/** Whether a condition on a type, or on one of its fields, hands the row itself to a predicate. */
export function readsWholeRow({ types, fields }: CompiledSchema, type: string): boolean {
  return [types.get(type), ...[...fields.values()].filter(({ parentName }) => parentName === type)]
    .flatMap((each) => each?.conditions ?? [])
    .flatMap(({ load, tree }) => (load ? [] : partsOf(tree)))
    .some((part) => 'kind' in part && part.kind === 'path' && part.from === 'row' && part.path.length === 0);
}

/** The dotted paths that a tree reads from the row. An item's path goes on from that of its list. */
function rowPathsOf(tree: Condition): string[] {
  const lists = new Map<string | undefined, readonly string[] | undefined>();
  function pathOf(operand: Operand): readonly string[] | undefined {
    if (operand.kind !== 'path') return undefined;
    const start = operand.from === 'row' ? [] : operand.from === 'item' ? lists.get(operand.item) : undefined;
    return start && [...start, ...operand.path];
  }
  const paths = partsOf(tree).flatMap((part) => {
    if ('list' in part) lists.set(part.item, pathOf(part.list));
    return ('kind' in part && pathOf(part)?.join('.')) || [];
  });
  return [...new Set(paths)].filter((path) => !paths.some((longer) => longer.startsWith(`${path}.`)));
}
