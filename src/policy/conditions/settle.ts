import type { Viewer } from '../types.js';
import { join, partsOf } from './combine.js';
import type { Comparison, Condition, ConditionOf, Operand, PathOperand } from './types.js';
import {
  asId,
  calculate,
  compare,
  Duration,
  hasProperties,
  isDate,
  itemsOf,
  known,
  owns,
  sizeOf,
  timeOf,
} from './values.js';

/** The questions that a condition puts to a viewer. */
export type Asked = Pick<Viewer, 'unmet' | 'allows' | 'meetsIn' | 'placesWhere' | 'memberships'> &
  Partial<Pick<Viewer, 'key'>>;

/** What is known so far. A key that is absent is still open; one that is present and undefined is unknown. */
export interface Known {
  readonly viewer?: Asked;
  /** The order of levels, where it is not the policy's. */
  readonly levels?: readonly string[] | undefined;
  /** Milliseconds since 1970. */
  readonly now?: number;
  readonly args?: unknown;
  readonly value?: unknown;
  /** Read as it is: a promise in it is unknown. */
  readonly row?: unknown;
  readonly items?: ReadonlyMap<string | undefined, unknown>;
}

/** In place of a value of an imagined viewer, it leaves that value open. No real viewer has it. */
export const OPEN = Symbol('open');

/** An operand that depends on something that is still open. */
class Open {
  constructor(readonly operand: Operand) {}
}

/** Each operator, as it reads with its sides swapped. */
export const MIRRORED = { '==': '==', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

/** Puts what is known into a condition. It gives true, false, or what is left to decide. */
export function settle(tree: Condition, given: Known): Condition {
  if (typeof tree === 'boolean') return tree;
  switch (tree.op) {
    case 'and':
    case 'or':
      return join(
        tree.op,
        tree.of.map((part) => settle(part, given)),
      );
    case 'exists':
    case 'all':
      return settleQuantifier(tree, given);
    case 'is': {
      const value = valueOf(tree.operand, given);
      return value instanceof Open ? tree : value === tree.value;
    }
    case 'owns': {
      const id = valueOf(tree.right, given);
      if (id instanceof Open) return tree;
      if ('row' in given)
        return owns(id, given.row, tree.left.path, (holder, key) => known(Reflect.get(holder, key)));
      return typeof id === 'string' && { ...tree, right: operandOf(id) };
    }
    case 'meets':
      return settleRequirement(tree, given);
    case 'allows':
      return given.viewer ? askedFor(given.viewer, tree).allows('ACTION', tree.key) === !tree.negated : tree;
    case 'predicate': {
      const values = tree.values.map((operand) => valueOf(operand, given));
      return !values.includes(undefined) && { ...tree, values: values.map(operandOf) };
    }
    default:
      return settleComparison(tree, given);
  }
}

/** A right that an API key leaves out is unknown, not absent: only what its owner lacks is lacking. */
export function askedFor(viewer: Asked, { negated }: { readonly negated?: true }): Asked {
  return (negated && viewer.key?.owner) || viewer;
}

function settleRequirement(tree: ConditionOf<'meets'>, given: Known): Condition {
  const { requirement, place, negated } = tree;
  const viewer = given.viewer && askedFor(given.viewer, tree);
  if (!place) return viewer ? (viewer.unmet(requirement, given.levels) === null) === !negated : tree;

  const id = valueOf(place.id, given);
  if (id === undefined && place.id.kind === 'path' && place.id.from === 'viewer') return false;
  if (viewer?.placesWhere(place.type, requirement).length === 0) return negated === true;
  if (viewer && !(id instanceof Open)) return meetsInPlace(viewer, tree, id);
  return id !== undefined && { ...tree, place: { ...place, id: operandOf(id) } };
}

/** A null id names no place, so nothing is held there. What is no id at all is unknown. */
export function meetsInPlace(
  viewer: Asked,
  { requirement, place, negated }: ConditionOf<'meets'>,
  value: unknown,
): boolean {
  if (value === null) return negated === true;
  const id = asId(value);
  return id !== undefined && viewer.meetsIn({ type: place?.type ?? '', id }, requirement) === !negated;
}

function settleQuantifier(tree: ConditionOf<'exists'>, given: Known): Condition {
  const list = valueOf(tree.list, given);
  if (list instanceof Open) {
    const test = settle(tree.test, given);
    return (test !== false || tree.op === 'all') && { ...tree, list: list.operand, test };
  }
  const tests = itemsOf(list)?.map((item) =>
    settle(tree.test, { ...given, items: new Map(given.items).set(tree.item, known(item)) }),
  );
  return tests !== undefined && join(tree.op === 'all' ? 'and' : 'or', tests);
}

function settleComparison(tree: Comparison, given: Known): Condition {
  const { op, negated, as } = tree;
  const [a, b] = [valueOf(tree.left, given), valueOf(tree.right, given)];
  // Not even `in []` says anything of a value that the viewer lacks.
  if (a === undefined && isViewers(tree.left)) return false;
  if (!(a instanceof Open) && !(b instanceof Open)) return compare(tree, a, b);

  if (op === 'in' && !(b instanceof Open)) return settleMembership(tree, (a as Open).operand, b);
  // `x in []` is false even for an unknown x, so its negation holds for an empty list.
  if (op === 'in' && negated && a === undefined)
    return { op: 'all', list: (b as Open).operand, item: '_', test: false };

  const [left, right] = [a, b].map((side) => (side instanceof Open ? side : comparable(side, as)));
  const takesNull = op === '==' || op === '!=' || op === 'in';
  if ([left, right].some((side) => side === undefined || (side === null && !takesNull))) return false;
  // What is still open goes on the left, which spares each filter the mirrored cases.
  if (!(left instanceof Open) && op in MIRRORED)
    return {
      ...tree,
      op: MIRRORED[op as keyof typeof MIRRORED],
      left: operandOf(right),
      right: operandOf(left),
    };
  return { ...tree, left: operandOf(left), right: operandOf(right) };
}

/** Whether an operand is made from a value of the viewer's, or may be an item of one. */
function isViewers(operand: Operand): boolean {
  return partsOf(operand).some(
    (part) => 'from' in part && (part.from === 'viewer' || (part.from === 'item' && part.path.length === 0)),
  );
}

/** `left in list`, for a list that is known. */
function settleMembership(tree: Comparison, left: Operand, list: unknown): Condition {
  const { negated, as } = tree;
  const items = itemsOf(list)?.map((item) => comparable(known(item), as));
  if (!items || (negated && items.includes(undefined))) return false;
  const values = items.filter((item) => item !== undefined);
  if (values.length > 0 && values.every((item) => item === null || typeof item !== 'object'))
    return { ...tree, left, right: operandOf(values) };
  return join(
    negated ? 'and' : 'or',
    values.map((item) => ({ op: negated ? '!=' : '==', left, right: operandOf(item), ...(as && { as }) })),
  );
}

/** A known value in the form in which it is compared: an id as text, and a time as a Date. */
function comparable(value: unknown, as: Comparison['as']): unknown {
  if (value === null || value === undefined) return value;
  if (as === 'id') return asId(value);
  if (as !== 'time' && !isDate(value)) return value;
  const time = timeOf(value);
  return time === undefined ? undefined : new Date(time);
}

function operandOf(value: unknown): Operand {
  if (value instanceof Open) return value.operand;
  if (value instanceof Duration) return { kind: 'duration', ms: value.ms };
  if (isDate(value) && timeOf(value) !== undefined) return { kind: 'time', value: value.toISOString() };
  const plain = typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  return { kind: 'value', value: plain as string };
}

/** The value of an operand that depends on nothing open. */
export function constantOf(operand: Operand): unknown {
  const value = valueOf(operand, {});
  return value instanceof Open ? undefined : value;
}

/** The value of an operand, undefined if that is unknown, or a mark if it is still open. */
export function valueOf(operand: Operand, given: Known): unknown {
  switch (operand.kind) {
    case 'value':
      return operand.value;
    case 'time':
      return new Date(operand.value);
    case 'duration':
      return new Duration(operand.ms);
    case 'now':
      return given.now === undefined ? new Open(operand) : new Date(given.now);
    case 'path':
      return valueAt(operand, given);
    case 'size': {
      const of = valueOf(operand.of, given);
      return of instanceof Open ? new Open({ kind: 'size', of: of.operand }) : sizeOf(of);
    }
    default: {
      const [a, b] = [valueOf(operand.left, given), valueOf(operand.right, given)];
      if (a === undefined || b === undefined) return undefined;
      if (!(a instanceof Open) && !(b instanceof Open)) return calculate(operand.kind, a, b);
      return new Open({ kind: operand.kind, left: operandOf(a), right: operandOf(b) });
    }
  }
}

/** What a path leads to, undefined if that is unknown, or a mark if its start is still open. */
export function valueAt(operand: PathOperand, given: Known): unknown {
  const { from, item, path } = operand;
  if (from === 'item' ? !given.items?.has(item) : !(from in given)) return new Open(operand);
  let value = from === 'item' ? given.items?.get(item) : given[from];
  for (const key of path) {
    value = hasProperties(value) ? known(value[key]) : undefined;
    if (value === OPEN) return new Open(operand);
  }
  if (from !== 'viewer') return value;
  // A viewer's null is no value, or a guest would own every orphan.
  return Array.isArray(value) ? value.map((each: unknown) => each ?? undefined) : (value ?? undefined);
}
