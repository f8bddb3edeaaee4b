import {
  Kind,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from 'graphql';
import { collectFields, collectSubfields } from 'graphql/execution/collectFields.js';
import { compiledBuilder, loopingBuilder } from './object-builders.js';
import type { PlainFields } from './plain-fields.js';
import { rowBytes } from './result-bytes.js';
import type { Selection, Step } from './selection.js';
import { shapeOf } from './shape.js';

export type Variables = Readonly<Record<string, unknown>>;

/** The code for one step takes about as much memory as this many parts of a plan. */
const PARTS_A_COMPILED_STEP = 5;

const META_FIELDS = new Map(
  [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef].map((field) => [field.name, field]),
);

/**
 * What a valid operation selects, for one setting of its Boolean variables. It grows as values of each type are
 * met. It holds nothing of a viewer or a policy, so everyone shares it and no revision outdates it.
 */
export class OperationPlan {
  readonly fragments = Object.create(null) as Record<string, FragmentDefinitionNode>;
  #steps = 0;
  #root: Selection | undefined;

  constructor(
    readonly schema: GraphQLSchema,
    document: DocumentNode,
    readonly operation: OperationDefinitionNode,
    private readonly plain: PlainFields,
    private readonly onGrowth: (parts: number) => void,
  ) {
    for (const node of document.definitions)
      if (node.kind === Kind.FRAGMENT_DEFINITION) this.fragments[node.name.value] = node;
  }

  root(type: GraphQLObjectType, variables: Variables): Selection {
    const { schema, fragments, operation } = this;
    return (this.#root ??= this.#select(
      type,
      collectFields(schema, fragments, variables, type, operation.selectionSet),
    ));
  }

  below(step: Step, type: GraphQLObjectType, variables: Variables): Selection {
    let selection = step.below?.get(type);
    if (!selection) {
      selection = this.#select(
        type,
        collectSubfields(this.schema, this.fragments, variables, type, step.nodes),
      );
      (step.below ??= new Map()).set(type, selection);
    }
    return selection;
  }

  /** Makes a selection quicker, at a cost that only one in heavy use repays. */
  compile(selection: Selection): void {
    const { steps } = selection;
    selection.fill = compiledBuilder(steps) ?? selection.fill;
    this.onGrowth(steps.length * PARTS_A_COMPILED_STEP);
  }

  #select(parentType: GraphQLObjectType, fields: ReadonlyMap<string, readonly FieldNode[]>): Selection {
    const steps: Step[] = [];
    for (const [key, nodes] of fields as ReadonlyMap<string, Step['nodes']>) {
      const name = nodes[0].name.value;
      const definition = META_FIELDS.get(name) ?? parentType.getFields()[name];
      if (!definition) continue;
      const plain = this.plain.get(definition) ?? null;
      steps.push({
        index: this.#steps++,
        key: interned(key),
        nodes,
        parentType,
        definition,
        name: definition.name,
        hasArguments: definition.args.length > 0,
        shape: shapeOf(definition.type),
        plain,
        below: null,
      });
    }
    this.onGrowth(steps.reduce((parts, { nodes }) => parts + nodes.length, 1));
    return { steps, bytes: rowBytes(steps), fill: loopingBuilder(steps), rows: 0 };
  }
}

/** The same text, as the one copy that V8 compares by identity. */
function interned(name: string): string {
  return Object.keys({ [name]: null })[0] as string;
}
