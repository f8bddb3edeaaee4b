import { isInputObjectType, type GraphQLArgument, type GraphQLInputField } from 'graphql';
import {
  argumentCoordinate,
  type CompiledSchema,
  type DeclaredCondition,
} from '../guard/compile/compiled-schema.js';
import { askedConditions, type AskedConditions } from '../guard/views/asked-conditions.js';
import type { Visibility } from '../guard/views/visibility.js';
import { writtenDefault } from '../guard/views/written-inputs.js';
import { portable } from '../policy/conditions/portable.js';
import { settle } from '../policy/conditions/settle.js';
import type { Condition } from '../policy/conditions/types.js';
import type { SnapshotConditions } from '../policy/snapshot.js';
import type { Viewer } from '../policy/types.js';

/** With the trees as the schema has them, so that viewers who see the same can share it. */
const unsettled = new WeakMap<Visibility, SnapshotConditions>();

const conditionalFields = new WeakMap<CompiledSchema, readonly (readonly [string, AskedConditions])[]>();

/** The conditions on what a viewer may use, with the viewer's part settled. */
export function snapshotConditions(
  compiled: CompiledSchema,
  visibility: Visibility,
  viewer: Viewer,
): SnapshotConditions {
  const shown = unsettled.get(visibility) ?? shownConditions(compiled, visibility);
  unsettled.set(visibility, shown);
  const trees = shown.trees.map((tree) => settle(tree, { viewer, levels: compiled.levels }));
  return { ...shown, trees: viewer.key ? trees.map((tree) => withOwnersPlaces(tree, viewer)) : trees };
}

/** A negation asks about the owner of an API key, whose rights the browser lacks, so it gets the ids instead. */
function withOwnersPlaces(tree: Condition, viewer: Viewer): Condition {
  if (typeof tree === 'boolean') return tree;
  if ('of' in tree) return { ...tree, of: tree.of.map((part) => withOwnersPlaces(part, viewer)) };
  if ('test' in tree) return { ...tree, test: withOwnersPlaces(tree.test, viewer) };
  return tree.op === 'meets' && tree.negated ? portable(tree, viewer) : tree;
}

function shownConditions(compiled: CompiledSchema, { shows }: Visibility): SnapshotConditions {
  const numbers = new Map<string, number>();
  function numberOf({ written }: DeclaredCondition): number {
    // `types` may name a type that is hidden from this viewer.
    const text = JSON.stringify(written, (key, value: unknown) => (key === 'types' ? undefined : value));
    if (!numbers.has(text)) numbers.set(text, numbers.size);
    return numbers.get(text) ?? -1;
  }
  const numbered = (entries: (readonly [string, readonly DeclaredCondition[]])[]): Record<string, number[]> =>
    Object.fromEntries(
      entries.filter(([, { length }]) => length > 0).map(([key, each]) => [key, each.map(numberOf)]),
    );

  const asked = conditionalFieldsOf(compiled).filter(([coordinate]) => shows(coordinate));
  const at = numbered([
    ...asked.map(([coordinate, { always }]) => [coordinate, always] as const),
    ...[...compiled.inputs]
      .filter(([key]) => shows(key))
      .map(([key, { conditions }]) => [key, conditions] as const),
  ]);
  const onResult = numbered(asked.map(([coordinate, each]) => [coordinate, each.onResult]));

  const holders: (readonly [string, readonly (GraphQLArgument | GraphQLInputField)[]])[] = [
    ...[...compiled.fields.values()]
      .filter(({ coordinate, definition }) => definition.args.length > 0 && shows(coordinate))
      .map(({ coordinate, definition }) => [coordinate, definition.args] as const),
    ...Object.values(compiled.schema.getTypeMap())
      .filter(isInputObjectType)
      .map((type) => [type.name, Object.values(type.getFields())] as const),
  ];
  const defaults = (numbers.size > 0 ? holders : []).flatMap(([holder, inputs]) => {
    const own = inputs
      .filter(({ name }) =>
        shows(holder.includes('.') ? argumentCoordinate(holder, name) : `${holder}.${name}`),
      )
      .map((input) => [input.name, asJson(writtenDefault(input))] as const)
      .filter(([, value]) => value !== undefined);
    return own.length > 0 ? [[holder, Object.fromEntries(own)] as const] : [];
  });
  const trees = [...numbers.keys()].map((text) => JSON.parse(text) as Condition);
  return { trees, at, onResult, defaults: Object.fromEntries(defaults) };
}

/** The fields that have conditions, whoever may see them. */
function conditionalFieldsOf(compiled: CompiledSchema): readonly (readonly [string, AskedConditions])[] {
  let fields = conditionalFields.get(compiled);
  if (!fields) {
    fields = [...compiled.fields.values()]
      .map((field) => [field.coordinate, askedConditions(compiled, field)] as const)
      .filter(([, { always, onResult }]) => always.length + onResult.length > 0);
    conditionalFields.set(compiled, fields);
  }
  return fields;
}

/** A custom scalar's default may be something that JSON cannot hold, such as a bigint. It is then unknown. */
function asJson(value: unknown): unknown {
  try {
    return value === undefined ? value : JSON.parse(JSON.stringify(value));
  } catch {
    return undefined;
  }
}
