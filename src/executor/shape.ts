import {
  getNullableType,
  GraphQLBoolean,
  GraphQLID,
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
  /** Whether every string, or every boolean, is its own serialised form. */
  readonly takesText: boolean;
  readonly takesFlag: boolean;
}

export function shapeOf(type: GraphQLOutputType): Shape {
  const inner = getNullableType(type);
  return {
    isRequired: isNonNullType(type),
    item: isListType(inner) ? shapeOf(inner.ofType) : null,
    leaf: isLeafType(inner) ? inner : null,
    object: isObjectType(inner) ? inner : null,
    abstract: isAbstractType(inner) ? inner : null,
    takesText: inner === GraphQLString || inner === GraphQLID,
    takesFlag: inner === GraphQLBoolean,
  };
}
