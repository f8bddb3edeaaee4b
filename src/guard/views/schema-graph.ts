import {
  getNamedType,
  isAbstractType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isRequiredArgument,
  isSpecifiedDirective,
  isUnionType,
  type GraphQLArgument,
  type GraphQLDirective,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLType,
} from 'graphql';
import {
  argumentCoordinate,
  type CompiledField,
  type CompiledSchema,
  type DeclaredRequirement,
} from '../compile/compiled-schema.js';
import { requiresSentence } from './requires-sentence.js';

/** Something that a viewer's schema has or lacks. Its index is its place in an array of flags. */
export interface Part {
  readonly index: number;
  readonly coordinate: string;
}

/** An argument or an input field. */
export interface InputPart extends Part {
  readonly name: string;
  readonly type: TypePart;
  readonly isRequired: boolean;
  readonly requirements: readonly DeclaredRequirement[];
}

export interface FieldPart extends Part {
  readonly name: string;
  readonly type: TypePart;
  readonly args: readonly InputPart[];
  readonly compiled: CompiledField | undefined;
  /** What it requires, in words. */
  readonly requires: string | undefined;
}

export interface TypePart extends Part {
  readonly kind: 'object' | 'interface' | 'union' | 'input' | 'leaf';
  readonly requirements: readonly DeclaredRequirement[];
  readonly requires: string | undefined;
  fields: readonly FieldPart[];
  fieldsByName?: ReadonlyMap<string, FieldPart>;
  inputs: readonly InputPart[];
  interfaces: readonly TypePart[];
  /** The object types that a value of an abstract type can have. */
  members: readonly TypePart[];
  /** The objects and interfaces that implement an interface. */
  implementers: readonly TypePart[];
}

/** A schema's parts, linked. Walking it for each kind of viewer builds no name and looks nothing up. */
export interface SchemaGraph {
  readonly indexes: ReadonlyMap<string, number>;
  /** Without introspection's own. */
  readonly types: readonly TypePart[];
  readonly typesByName: ReadonlyMap<string, TypePart>;
  readonly roots: readonly TypePart[];
  /** Those that clients may use, with the types of their arguments. */
  readonly directives: readonly (Part & { readonly types: readonly TypePart[] })[];
}

const OPERATION_LOCATIONS =
  /^(QUERY|MUTATION|SUBSCRIPTION|FIELD|FRAGMENT_\w+|INLINE_FRAGMENT|VARIABLE_DEFINITION)$/;
const NONE: readonly never[] = [];

const graphs = new WeakMap<CompiledSchema, SchemaGraph>();

export function graphOf(compiled: CompiledSchema): SchemaGraph {
  let graph = graphs.get(compiled);
  if (!graph) graphs.set(compiled, (graph = buildGraph(compiled)));
  return graph;
}

function buildGraph(compiled: CompiledSchema): SchemaGraph {
  const { schema } = compiled;
  const indexes = new Map<string, number>();
  const indexOf = (coordinate: string): number => indexes.set(coordinate, indexes.size).size - 1;
  const types = new Map<GraphQLNamedType, TypePart>();

  function typePart(wrapped: GraphQLType): TypePart {
    const type = getNamedType(wrapped);
    const guards = compiled.types.get(type.name);
    const part = types.get(type) ?? {
      index: indexOf(type.name),
      coordinate: type.name,
      kind: kindOf(type),
      requirements: guards?.requirements ?? NONE,
      requires: requiresSentence(guards?.requirements, guards?.conditions),
      fields: NONE,
      inputs: NONE,
      interfaces: NONE,
      members: NONE,
      implementers: NONE,
    };
    types.set(type, part);
    return part;
  }
  const inputPart = (input: GraphQLArgument | GraphQLInputField, coordinate: string): InputPart => ({
    index: indexOf(coordinate),
    coordinate,
    name: input.name,
    type: typePart(input.type),
    isRequired: isRequiredArgument(input),
    requirements: compiled.inputs.get(coordinate)?.requirements ?? NONE,
  });

  for (const type of Object.values(schema.getTypeMap())) {
    const part = typePart(type);
    if (isInputObjectType(type))
      part.inputs = Object.values(type.getFields()).map((each) =>
        inputPart(each, `${type.name}.${each.name}`),
      );
    if (isAbstractType(type)) part.members = schema.getPossibleTypes(type).map(typePart);
    if (isInterfaceType(type)) {
      const { objects, interfaces } = schema.getImplementations(type);
      part.implementers = [...objects, ...interfaces].map(typePart);
    }
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    part.interfaces = type.getInterfaces().map(typePart);
    part.fields = Object.values(type.getFields()).map(({ name, args, type: returned }) => {
      const coordinate = `${type.name}.${name}`;
      const field = compiled.fields.get(coordinate);
      return {
        index: indexOf(coordinate),
        coordinate,
        name,
        type: typePart(returned),
        args: args.map((arg) => inputPart(arg, argumentCoordinate(coordinate, arg.name))),
        compiled: field,
        requires: requiresSentence(field?.requirements, field?.conditions),
      };
    });
    part.fieldsByName = new Map(part.fields.map((field) => [field.name, field]));
  }
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  return {
    indexes,
    types: [...types.values()].filter(({ coordinate }) => !coordinate.startsWith('__')),
    typesByName: new Map([...types].map(([{ name }, part]) => [name, part])),
    roots: roots.flatMap((root) => (root ? typePart(root) : [])),
    directives: schema
      .getDirectives()
      .filter(isForClients)
      .map(({ name, args }) => ({
        index: indexes.get(`@${name}`) ?? indexOf(`@${name}`),
        coordinate: `@${name}`,
        types: args.map(({ type }) => typePart(type)),
      })),
  };
}

function kindOf(type: GraphQLNamedType): TypePart['kind'] {
  if (isObjectType(type)) return 'object';
  if (isInterfaceType(type)) return 'interface';
  if (isUnionType(type)) return 'union';
  return isInputObjectType(type) ? 'input' : 'leaf';
}

function isForClients(directive: GraphQLDirective): boolean {
  return isSpecifiedDirective(directive) || directive.locations.some((at) => OPERATION_LOCATIONS.test(at));
}
