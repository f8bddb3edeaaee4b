// What every filter needs to read a row condition.
import { InexpressibleError } from '../policy/conditions/inexpressible-error.js';
import { constantOf, MIRRORED } from '../policy/conditions/settle.js';
import type {
  Comparison,
  Condition,
  ConditionOf,
  Operand,
  PathOperand,
  RowCondition,
} from '../policy/conditions/types.js';
import { asId, timeOf } from '../policy/conditions/values.js';

/** The kinds of value that can be compared. Values of different kinds are neither equal nor different. */
export type Kind = 'string' | 'number' | 'boolean' | 'time';

/** Anything but a row condition is refused, since a missing filter would mean every row. */
export function treeOf(condition: RowCondition): Condition {
  const { kind, tree } = Object(condition) as { kind?: unknown; tree?: { op?: unknown } };
  if (kind === 'all' || kind === 'none') return kind === 'all';
  if (kind === 'some' && typeof tree?.op === 'string') return tree as Condition;
  throw new TypeError('A filter needs the result of rowCondition(schema, viewer, coordinate).');
}

export function refuse(problem: string): never {
  throw new InexpressibleError(problem);
}

/** For a node that only the application or the policy can answer. */
export function refuseNode(node: { readonly op: string; readonly name?: string }): never {
  return refuse(
    node.op === 'predicate'
      ? `The predicate ${String(node.name)} runs in the application, so no database can filter by it. ` +
          'Write it with a relation, or let the guard judge the rows.'
      : `A filter cannot express "${node.op}". Pass the result of rowCondition as it is.`,
  );
}

export function pathOf(operand: Operand): PathOperand {
  if (operand.kind === 'path' && (operand.from === 'row' || operand.from === 'item')) return operand;
  return refuse('This filter needs a property of the row here. Compare a property with a value.');
}

/** As in `row.author.name`. */
export function nameOf({ from, item, path }: PathOperand): string {
  return [item ?? from, ...path].join('.');
}

export function isConstant(operand: Operand): boolean {
  return operand.kind === 'value' || operand.kind === 'time';
}

/** The same test with the row on the left, where its operator can be turned round. */
export function rowFirst(test: Comparison): Comparison {
  if (!isConstant(test.left) || !(test.op in MIRRORED)) return test;
  return { ...test, op: MIRRORED[test.op as keyof typeof MIRRORED], left: test.right, right: test.left };
}

export function isStringMethod(op: string): op is 'startsWith' | 'endsWith' | 'contains' {
  return op === 'startsWith' || op === 'endsWith' || op === 'contains';
}

/** `==`, `!=` and `in` all ask whether a property is among some values. Undefined for any other test. */
export function membershipOf(test: Comparison): { values: unknown[]; negated: boolean } | undefined {
  const value = constantOf(test.right);
  if (test.op === '==' || test.op === '!=') return { values: [value], negated: test.op === '!=' };
  if (test.op !== 'in') return undefined;
  if (!Array.isArray(value)) return refuse('"in" needs a list on its right.');
  return { values: value, negated: test.negated === true };
}

/** `row.flag` or `!row.flag` as the comparison that it stands for. */
export function asComparison({ operand, value }: ConditionOf<'is'>): Comparison {
  return { op: '==', left: operand, right: { kind: 'value', value } };
}

/** `x in row.list` as the `exists` that it stands for, or its negation as an `all`. */
export function asQuantifier({ left, right, as, negated }: Comparison): Condition {
  // No variable of a condition can have this name.
  const item = '(item)';
  const each: PathOperand = { kind: 'path', from: 'item', item, path: [] };
  const test: Comparison = { op: negated ? '!=' : '==', left: each, right: left, ...(as && { as }) };
  return { op: negated ? 'all' : 'exists', list: right, item, test };
}

/** A value as it is compared with a property of a kind (a time in milliseconds), or undefined if it cannot be. */
export function valueAs(kind: Kind, value: unknown, as: Comparison['as']): unknown {
  if (kind === 'time') return timeOf(value);
  const own = as === 'id' ? asId(value) : value;
  if (typeof own !== kind) return undefined;
  // A driver would send another character in place of half a pair, and some databases end text at a NUL.
  if (typeof own === 'string' && /[\0\p{Surrogate}]/u.test(own))
    refuse('The condition compares the row with text that has a NUL or half a surrogate pair. Remove it.');
  if (typeof own === 'number' && !Number.isFinite(own))
    refuse('The condition compares the row with a number that is not finite. Use a finite one.');
  return own;
}

/** Whether text is how JavaScript writes a whole number of 64 bits: `7`, but not `07` or `7x`. */
export function isIntegerText(text: string): boolean {
  return /^(0|-?[1-9]\d{0,18})$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
}

/** Whether text is a UUID as a database gives it back: in lower case, with its hyphens. */
export function isUuidText(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text);
}

/** A list or a string would be spread into a filter that means something else. */
export function checkOwnFilter(filter: unknown): void {
  if (filter === undefined || filter === null || (typeof filter === 'object' && !Array.isArray(filter)))
    return;
  throw new TypeError('The second argument is your own filter: an object, or undefined for none.');
}
