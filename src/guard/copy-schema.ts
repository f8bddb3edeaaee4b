import {
  GraphQLDirective,
  GraphQLInputObjectType,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLUnionType,
  isInputObjectType,
  isInterfaceType,
  isIntrospectionType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  isSpecifiedDirective,
  isUnionType,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLFieldConfig,
  type GraphQLFieldResolver,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchemaConfig,
  type GraphQLType,
} from 'graphql';
import { argumentCoordinate } from './compile/compiled-schema.js';

export type Resolver = GraphQLFieldResolver<unknown, unknown, unknown>;
export type FieldConfig = GraphQLFieldConfig<unknown, unknown>;

export type CopyField = (field: GraphQLField<unknown, unknown>, coordinate: string) => FieldConfig;

const NO_ARGS = {};

/** The documentation and source of a named type. */
export type TypeNotes = Pick<GraphQLNamedType, 'description' | 'extensions'> & {
  readonly astNode: undefined;
  readonly extensionASTNodes: readonly never[];
};

/** How a copy differs from its original. */
export interface SchemaEdits {
  /** Whether a type, argument, input field or `@directive` is copied. */
  readonly keeps: (coordinate: string) => boolean;
  /** Replaces a named type before it is copied. Its references may still point into the original. */
  readonly type: (type: GraphQLNamedType) => GraphQLNamedType;
  /** Replaces the notes of each type that is copied. Scalars and enums are shared with the original. */
  readonly notes?: (type: GraphQLNamedType) => TypeNotes;
  /** Chooses and edits the fields of an object or an interface. Without it, each is copied as it is. */
  readonly fields?: typeof allFields;
  /** Changes the config of an argument or an input field in place. */
  readonly input?: (config: GraphQLInputField | GraphQLArgument, coordinate: string) => void;
  readonly schema: (config: GraphQLSchemaConfig) => GraphQLSchemaConfig;
}

/** A copy under way. Each of its types copies its fields when they are first read, which `finish` does for all. */
export interface SchemaDraft {
  readonly types: readonly GraphQLNamedType[];
  finish(): GraphQLSchema;
}

/**
 * Copies a schema in one pass, and leaves the original as it was. `mapSchema` and `pruneSchema` take several
 * passes, and put default values through their scalars again, which is too slow for a view of a large schema.
 * So is `toConfig` on a type with fields, which makes one more copy of each.
 */
export function copySchema(schema: GraphQLSchema, edits: SchemaEdits): SchemaDraft {
  const copies = new Map<string, GraphQLNamedType>();

  function relink<Type extends GraphQLType>(type: Type): Type {
    if (isListType(type)) return new GraphQLList(relink(type.ofType)) as Type;
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- the type guard makes it a list
    if (isNonNullType(type)) return new GraphQLNonNull(relink(type.ofType)) as Type;
    return (copies.get(type.name) ?? type) as Type;
  }

  function kept<Type extends GraphQLNamedType>(types: readonly Type[]): Type[] {
    return types.filter(({ name }) => copies.has(name)).map(relink);
  }

  function copyInputs<Input extends GraphQLInputField | GraphQLArgument>(
    inputs: readonly Input[],
    coordinateOf: (name: string) => string,
  ): Record<string, Input> {
    const configs = Object.create(null) as Record<string, Input>;
    for (const input of inputs) {
      const coordinate = coordinateOf(input.name);
      if (!edits.keeps(coordinate)) continue;
      const config = { ...input, type: relink(input.type) };
      edits.input?.(config, coordinate);
      configs[input.name] = config;
    }
    return configs;
  }

  function copyField(field: GraphQLField<unknown, unknown>, coordinate: string): FieldConfig {
    const { description, args, resolve, subscribe, deprecationReason, extensions, astNode } = field;
    return {
      description,
      type: relink(field.type),
      args: args.length === 0 ? NO_ARGS : copyInputs(args, (name) => argumentCoordinate(coordinate, name)),
      resolve,
      subscribe,
      deprecationReason,
      extensions,
      astNode,
    };
  }

  function copyType(type: GraphQLNamedType): GraphQLNamedType {
    if (isLeafType(type)) return type;
    const { name } = type;
    const notes = edits.notes?.(type);
    if (isUnionType(type))
      return new GraphQLUnionType({ ...type.toConfig(), ...notes, types: () => kept(type.getTypes()) });
    if (isInputObjectType(type)) {
      const fields = (): Record<string, GraphQLInputField> =>
        copyInputs(Object.values(type.getFields()), (field) => `${name}.${field}`);
      return new GraphQLInputObjectType({ ...type.toConfig(), ...notes, fields });
    }
    const { description, extensions, astNode, extensionASTNodes } = notes ?? type;
    const config = {
      name,
      description,
      extensions,
      astNode: astNode as never,
      extensionASTNodes: extensionASTNodes as never[],
      interfaces: () => kept(type.getInterfaces()).filter(isInterfaceType),
      fields: () => (edits.fields ?? allFields)(type, copyField),
    };
    return isObjectType(type)
      ? new GraphQLObjectType({ isTypeOf: type.isTypeOf, ...config })
      : new GraphQLInterfaceType({ resolveType: type.resolveType, ...config });
  }

  function copyDirective(directive: GraphQLDirective): GraphQLDirective {
    if (isSpecifiedDirective(directive)) return directive;
    const config = directive.toConfig();
    const args = Object.entries(config.args).map(
      ([name, arg]) => [name, { ...arg, type: relink(arg.type) }] as const,
    );
    return new GraphQLDirective({ ...config, args: Object.fromEntries(args) });
  }

  const config = schema.toConfig();
  for (const type of config.types) {
    if (!isIntrospectionType(type) && edits.keeps(type.name))
      copies.set(type.name, copyType(edits.type(type)));
  }
  const root = (type: GraphQLObjectType | null | undefined): GraphQLObjectType | undefined =>
    type ? kept([type])[0] : undefined;

  const types = [...copies.values()];
  const finish = (): GraphQLSchema =>
    new GraphQLSchema(
      edits.schema({
        ...config,
        query: root(config.query),
        mutation: root(config.mutation),
        subscription: root(config.subscription),
        types,
        directives: config.directives.filter(({ name }) => edits.keeps(`@${name}`)).map(copyDirective),
        assumeValid: false,
      }),
    );
  return { types, finish };
}

function allFields(
  type: GraphQLObjectType | GraphQLInterfaceType,
  copy: CopyField,
): Record<string, FieldConfig> {
  return Object.fromEntries(
    Object.entries(type.getFields()).map(([name, field]) => [name, copy(field, `${type.name}.${name}`)]),
  );
}
