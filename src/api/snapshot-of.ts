import { createHash } from 'node:crypto';
import {
  getNamedType,
  isIntrospectionType,
  isLeafType,
  OperationTypeNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
} from 'graphql';
import { guardOf } from '../guard/guard.js';
import { argumentCoordinate } from '../guard/compile/compiled-schema.js';
import { visibilityOf, type Visibility } from '../guard/views/visibility.js';
import { PolicyViewer } from '../policy/policy-viewer.js';
import type { Snapshot, TypeParts } from '../policy/snapshot.js';
import type { Rule, RuleInput, Viewer } from '../policy/types.js';
import { snapshotConditions } from './snapshot-conditions.js';

type Outline = NonNullable<Snapshot['schema']>;

/** A field, an argument or an input field, with the name of its type unless that is a leaf. */
interface OutlinePart {
  readonly name: string;
  readonly coordinate: string;
  readonly held: string;
}

/** The parts of each type, whoever may see them. */
const wholeOutlines = new WeakMap<GraphQLSchema, readonly (readonly [string, readonly OutlinePart[]])[]>();
const outlineDigests = new WeakMap<Visibility, string>();

/** What a browser needs in order to give this viewer the server's answers, and nothing about anyone else. */
export function snapshotOf(
  schema: GraphQLSchema,
  viewer: Viewer,
  levels: readonly string[],
  withFields: boolean,
): Snapshot {
  const { compiled, decisionsOf } = guardOf(schema);
  const visibility = visibilityOf(compiled, decisionsOf(viewer));
  const { id, roles, permissions, level, clientId } = viewer;
  const rights = {
    user: id === null ? null : { id, roles, permissions, level, clientId },
    ...placesOf(viewer),
    levels,
    rules: [...viewer.rules('PAGE'), ...viewer.rules('ACTION')].map((rule) => brief(rule, viewer)),
  };
  const outline = withFields ? outlineOf(schema, visibility) : undefined;
  // Not the visibility's own signature, which differs between replicas.
  const fields = outlineDigests.get(visibility) ?? digest(outline ?? outlineOf(schema, visibility));
  outlineDigests.set(visibility, fields);
  const conditions = snapshotConditions(compiled, visibility, viewer);
  return {
    version: digest([rights, fields, conditions]),
    ...rights,
    ...(outline && { schema: { ...outline, conditions } }),
  };
}

/** An API key may hold a part of a role without the role itself, so this starts from its owner's memberships. */
function placesOf(viewer: Viewer): Pick<Snapshot, 'places'> {
  const all = (viewer.key?.owner ?? viewer).memberships;
  const roles = [...new Set(all.map(({ role }) => role))].sort().flatMap((name) => {
    const held = PolicyViewer.holdingsOfRole(viewer, name);
    return held ? [{ name, roles: held.roles, permissions: held.permissions }] : [];
  });
  const counted = new Set(roles.map(({ name }) => name));
  const memberships = all.filter((each) => counted.has(each.role) || viewer.hasRole(each.role, each));
  return memberships.length > 0 ? { places: { memberships, roles } } : {};
}

/** A rule that denies is sent too, since it overrides a wider one. Its `value` is not. */
function brief(rule: Rule, viewer: Viewer): RuleInput {
  const { type, key, audience, roles, permissions, minLevel, value } = rule;
  return {
    type,
    key,
    ...(audience !== 'MEMBERS' && { audience }),
    ...(roles.length > 0 && { roles }),
    ...(permissions.length > 0 && { permissions }),
    ...(minLevel !== null && { minLevel }),
    ...(value !== null && viewer.unmet(rule) === null && { value }),
  };
}

function outlineOf(schema: GraphQLSchema, { shows }: Visibility): Outline {
  const roots = Object.values(OperationTypeNode).map(
    (kind) => [kind, schema.getRootType(kind)?.name ?? ''] as const,
  );
  let types = wholeOutlines.get(schema);
  if (!types) {
    types = Object.values(schema.getTypeMap())
      .filter((type) => !isLeafType(type) && !isIntrospectionType(type))
      .map((type) => [type.name, partsOf(type)]);
    wholeOutlines.set(schema, types);
  }
  const shownOf = (parts: readonly OutlinePart[]): TypeParts => {
    const shown: Record<string, string> = {};
    for (const { name, coordinate, held } of parts) if (shows(coordinate)) shown[name] = held;
    return shown;
  };
  return {
    roots: Object.fromEntries(roots.filter(([, name]) => shows(name))),
    types: Object.fromEntries(
      types.filter(([name]) => shows(name)).map(([name, parts]) => [name, shownOf(parts)]),
    ),
  };
}

function partsOf(type: GraphQLNamedType): OutlinePart[] {
  const fields: { name: string; type: GraphQLType; args?: readonly { name: string; type: GraphQLType }[] }[] =
    'getFields' in type ? Object.values<(typeof fields)[number]>(type.getFields()) : [];
  const parts = fields.flatMap((field) => [
    field,
    ...(field.args ?? []).map((arg) => ({ name: argumentCoordinate(field.name, arg.name), type: arg.type })),
  ]);
  return parts.map(({ name, type: held }) => ({
    name,
    coordinate: `${type.name}.${name}`,
    held: isLeafType(getNamedType(held)) ? '' : getNamedType(held).name,
  }));
}

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 22);
}
