import {
  getNamedType,
  isAbstractType,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import { checkedPaths } from './conditions/checked-paths.js';
import { compileEdges, keepsPositions } from './relay.js';
import { entityTypes, isFederated, isReferenceOnly } from './federation.js';
import { compileInputs } from './compile-inputs.js';
import { DirectiveReader, type Declared, type ReaderOptions } from './directive-reader.js';
import { reportFieldProblems, reportMisplaced } from './enforceable.js';
import {
  argumentCoordinate,
  type DeclaredCondition,
  type DeclaredRequirement,
  type CompiledField,
  type CompiledSchema,
  type CompiledType,
} from './compiled-schema.js';
import { locationOf, SchemaError } from './schema-error.js';
import { levelOrderOf } from './vocabulary.js';

type TypeWithFields = GraphQLObjectType | GraphQLInterfaceType;
type Field = GraphQLField<unknown, unknown>;

export interface CompileOptions extends Partial<ReaderOptions> {
  /** What to do with a root field that has no directive. Without it, such a field is an error. */
  readonly unguarded?: 'deny' | 'allow' | undefined;
  /** False leaves Relay's edges alone, so that no node is resolved ahead of the executor. */
  readonly withholdsEdges?: false;
  /** Root fields that a directive on their root type does not cover. */
  readonly builtIn?: ReadonlySet<string> | undefined;
}

/** Gathers everything that applies to each type, field and input. Throws a SchemaError with all faults. */
export function compileSchema(schema: GraphQLSchema, options: CompileOptions = {}): CompiledSchema {
  const { predicates, mappings = new Map(), keeps = () => true } = options;
  const reader = new DirectiveReader(schema, { predicates, mappings, keeps });
  const inputCompiler = compileInputs(reader);
  const roots = new Set<unknown>([
    schema.getQueryType(),
    schema.getMutationType(),
    schema.getSubscriptionType(),
  ]);
  const withFields = Object.values(schema.getTypeMap()).filter(hasFields);

  const onType = (type: TypeWithFields): Declared =>
    reader.read(type, isObjectType(type) ? 'object' : 'interface', type.name);
  const types = new Map<string, CompiledType>(
    withFields.map((type) => [type.name, combine([type, ...type.getInterfaces()].map(onType))]),
  );

  if (options.withholdsEdges !== false) compileEdges(schema, types);

  const screenedByType = new Map<GraphQLNamedType, CompiledType[]>();
  function screenedAmong(returned: GraphQLNamedType): CompiledType[] {
    let screened = screenedByType.get(returned);
    if (!screened) {
      const abstract = isAbstractType(returned);
      screened = (abstract ? schema.getPossibleTypes(returned) : [returned])
        .flatMap(({ name }) => types.get(name) ?? [])
        .filter(
          ({ requirements, conditions, nodes }) =>
            nodes !== undefined ||
            (abstract ? requirements.length > 0 : conditions.some(({ readsRow }) => readsRow)),
        );
      screenedByType.set(returned, screened);
    }
    return screened;
  }

  /** `_service` is open, because composition needs it, and `_entities` is as open as each entity type. */
  function isFederations(type: TypeWithFields, { name }: Field): boolean {
    return (
      type === schema.getQueryType() && (name === '_service' || name === '_entities') && isFederated(mappings)
    );
  }

  /** Closed by default: a root field needs a directive on itself or on its root type. */
  function closedByDefault(type: TypeWithFields, field: Field, coordinate: string): DeclaredRequirement[] {
    if (!roots.has(type) || options.unguarded === 'allow' || isFederations(type, field)) return [];
    if (onType(type).marked || reader.read(field, 'field', coordinate).marked) return [];
    const fault = `${coordinate} has no access directive${locationOf(field.astNode)}`;
    if (options.unguarded === 'deny')
      return keeps(coordinate, false) ? [reader.declare({ audience: 'NOBODY' }, fault)] : [];
    reader.problems.add(`${fault}.\nAdd @auth(...) to guard it, or @public to open it on purpose.`);
    return [];
  }

  // It runs for every field, so it does without `flatMap` where it can: that is slow in V8.
  function compileField(type: TypeWithFields, field: Field, index: number): CompiledField {
    const coordinate = `${type.name}.${field.name}`;
    // The field as its own type and each of that type's interfaces declare it.
    const declarations = [type, ...type.getInterfaces()]
      .filter((holder) => field.name in holder.getFields())
      .map((holder) => ({
        holder: holder.name,
        at: `${holder.name}.${field.name}`,
        declared: holder.getFields()[field.name] as Field,
      }));
    const own = combine(declarations.map(({ declared, at }) => reader.read(declared, 'field', at)));
    const returned = getNamedType(field.type);
    const standsApart =
      options.builtIn?.has(coordinate) === true || (field.name === '_service' && isFederations(type, field));
    const ofParent = standsApart ? undefined : types.get(type.name);
    // A type's conditions that read no row are judged before the resolver, as its requirements are.
    const around = combine([ofParent, types.get(returned.name)].filter((each) => each !== undefined));
    const requirements = new Set([
      ...closedByDefault(type, field, coordinate),
      ...(ofParent?.requirements ?? []),
      ...own.requirements,
      ...(types.get(returned.name)?.requirements ?? []),
    ]);
    const args = field.args.flatMap((argument) => {
      const guards = declarations.flatMap(({ declared, at }) => {
        const same = declared.args.find(({ name }) => name === argument.name);
        return same ? reader.read(same, 'input', argumentCoordinate(at, same.name)) : [];
      });
      return (
        inputCompiler.compile(argument, argumentCoordinate(coordinate, argument.name), combine(guards)) ?? []
      );
    });
    const ruleKeys: string[] = [];
    for (const { holder, at } of declarations)
      if (keeps(at, options.builtIn?.has(coordinate) === true)) ruleKeys.push(at, `${holder}.*`);
    return {
      index,
      coordinate,
      parentName: type.name,
      isMutation: type === schema.getMutationType(),
      definition: field,
      requirements: [...requirements],
      ruleKeys,
      conditions: [...new Set([...own.conditions, ...around.conditions.filter(({ readsRow }) => !readsRow)])],
      args,
      screened: screenedAmong(returned),
      keepsPositions: keepsPositions(field),
    };
  }

  const fields = new Map<string, CompiledField>();
  for (const type of withFields) {
    for (const field of Object.values(type.getFields())) {
      const compiled = compileField(type, field, fields.size);
      fields.set(compiled.coordinate, compiled);
      reportFieldProblems(reader, compiled, roots.has(type));
    }
  }
  // An entity is reached through `_entities`, so it needs a directive as a root field does.
  const closedEntities = new Set<string>();
  for (const type of options.unguarded === 'allow' || !isFederated(mappings) ? [] : entityTypes(schema)) {
    if ([type, ...type.getInterfaces()].some((each) => onType(each).marked) || isReferenceOnly(schema, type))
      continue;
    const fault = `The entity ${type.name} has no access directive${locationOf(type.astNode)}`;
    if (options.unguarded !== 'deny')
      reader.problems.add(`${fault}.\nAdd @auth(...) to guard it, or @public to open it on purpose.`);
    else if (keeps(type.name, false)) closedEntities.add(type.name);
  }
  reportMisplaced(reader, inputCompiler.inputs);
  if (reader.problems.size > 0) throw new SchemaError([...reader.problems]);

  return {
    schema,
    levels: levelOrderOf(schema),
    requirements: reader.requirements,
    conditions: reader.conditions.trees,
    predicates: reader.conditions.predicates,
    closedEntities,
    mappings,
    mappedRoles: reader.mappedRoles,
    placeTypes: reader.conditions.placeTypes,
    undeclared: reader.conditions.undeclared,
    types,
    fields,
    inputs: inputCompiler.inputs,
    checkedPaths: checkedPaths(types, fields),
  };
}

/** Whether `type` is one of the application's object or interface types. */
export function hasFields(type: GraphQLNamedType): type is TypeWithFields {
  return (isObjectType(type) || isInterfaceType(type)) && !isIntrospectionType(type);
}

function combine(all: readonly CompiledType[]): CompiledType {
  const requirements: DeclaredRequirement[] = [];
  const conditions: DeclaredCondition[] = [];
  for (const declared of all) {
    requirements.push(...declared.requirements);
    conditions.push(...declared.conditions);
  }
  return { requirements, conditions };
}
