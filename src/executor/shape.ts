import {
  getNullableType,
  GraphQLBoolean,
  GraphQLFloat,
  GraphQLID,
  GraphQLInt,
  GraphQLString,
  isAbstractType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  type GraphQLAbstractType,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
} from 'graphql';

/** An output type, taken apart once. Exactly one of `item`, `leaf`, `object` and `abstract` is set. */
export interface Shape {
  readonly isRequired: boolean;
  readonly item: Shape | null;
  readonly leaf: GraphQLLeafType | null;
  readonly object: GraphQLObjectType | null;
  readonly abstract: GraphQLAbstractType | null;
  /** The built-in scalar that it is, if any. */
  readonly scalar: 'text' | 'flag' | 'int' | 'float' | null;
}

const SCALARS = new Map<GraphQLOutputType, Shape['scalar']>([
  [GraphQLString, 'text'],
  [GraphQLID, 'text'],
  [GraphQLBoolean, 'flag'],
  [GraphQLInt, 'int'],
  [GraphQLFloat, 'float'],
]);

export function shapeOf(type: GraphQLOutputType): Shape {
  const inner = getNullableType(type);
  return {
    isRequired: isNonNullType(type),
    item: isListType(inner) ? shapeOf(inner.ofType) : null,
    leaf: isLeafType(inner) ? inner : null,
    object: isObjectType(inner) ? inner : null,
    abstract: isAbstractType(inner) ? inner : null,
    scalar: SCALARS.get(inner) ?? null,
  };
}

/** Whether a value is certainly its own serialised form. */
export function isSerialised({ scalar }: Shape, value: unknown): boolean {
  if (typeof value === 'string') return scalar === 'text';
  if (typeof value === 'boolean') return scalar === 'flag';
  if (typeof value !== 'number') return false;
  return scalar === 'int' ? (value | 0) === value : scalar === 'float' && Number.isFinite(value);
}
