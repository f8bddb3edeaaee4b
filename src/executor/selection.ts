import type { FieldNode, GraphQLField, GraphQLObjectType } from 'graphql';
import type { CompiledField, Decisions } from '../guard/integration.js';
import type { Shape } from './shape.js';

/** One response key of one object type. */
export interface Step {
  /** Its number within its plan. */
  readonly index: number;
  readonly key: string;
  readonly nodes: readonly [FieldNode, ...FieldNode[]];
  readonly parentType: GraphQLObjectType;
  readonly definition: GraphQLField<unknown, unknown>;
  // These two repeat the definition, whose properties are slow to read.
  readonly name: string;
  readonly hasArguments: boolean;
  readonly shape: Shape;
  /** Set when the value is only a property of the parent, for a viewer who is permitted this field. */
  readonly plain: CompiledField | null;
  below: Map<GraphQLObjectType, Selection> | null;
}

export interface Selection {
  readonly steps: readonly Step[];
  /** The most that one object takes as JSON, without its texts and what is below it. */
  readonly bytes: number;
  fill: ObjectBuilder;
  /** How many objects it has made. */
  rows: number;
}

export type Row = Record<string, unknown>;

/** What an object builder leaves to its caller. Each of the first three gives the value for the step's key. */
export interface SlowPath {
  /** The step is not plain, or not permitted. Its property has not been read. */
  resolve(step: Step): unknown;
  /** Its property holds something other than a finished scalar. */
  complete(step: Step, value: unknown): unknown;
  /** Reading its property threw. */
  fail(step: Step, thrown: unknown): unknown;
  /** Is told the length of the texts that were read without it. */
  countText(length: number): void;
}

/** Makes one object of the response. Without `decisions`, it reads no property. */
export type ObjectBuilder = (source: Row, decisions: Decisions | null, slowPath: SlowPath) => Row;
