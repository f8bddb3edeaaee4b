// A condition as an aggregation expression, for `$expr`. Types are tested under `$cond` before a value is used,
// because `$and` may evaluate all its parts and an operator fails on a value of the wrong type.
import { constantOf } from '../../policy/conditions/settle.js';
import type { Comparison, Condition, Operand } from '../../policy/conditions/types.js';
import { compare, isDate } from '../../policy/conditions/values.js';
import {
  asComparison,
  asQuantifier,
  isConstant,
  isStringMethod,
  membershipOf,
  nameOf,
  pathOf,
  refuse,
  refuseNode,
  rowFirst,
} from '../tree.js';
import { formsOf, storedAs, storedSteps, type Form, type MongoFilterOptions } from './fields.js';

export const OPERATORS = {
  '==': '$eq',
  '!=': '$ne',
  '<': '$lt',
  '<=': '$lte',
  '>': '$gt',
  '>=': '$gte',
} as const;

/** An expression, and its path from the row. */
interface Field {
  readonly value: unknown;
  readonly path: readonly string[];
}

interface Scope {
  readonly options: MongoFilterOptions;
  /** The variables of the enclosing `exists` and `all`, the innermost first. */
  readonly items: readonly { name: string; variable: string; path: readonly string[] }[];
}

const when = (guard: unknown, test: unknown): unknown => ({ $cond: [guard, test, false] });
const hasType = (value: unknown, ...types: readonly string[]): unknown => ({
  $in: [{ $type: value }, types],
});
const not = (test: unknown): unknown => ({ $not: [test] });

export function expressionOf(tree: Condition, options: MongoFilterOptions): unknown {
  return testOf(tree, { options, items: [] });
}

function testOf(tree: Condition, scope: Scope): unknown {
  if (typeof tree === 'boolean') return tree;
  switch (tree.op) {
    case 'and':
    case 'or':
      return { [`$${tree.op}`]: tree.of.map((part) => testOf(part, scope)) };
    case 'exists':
    case 'all':
      return at(tree.list, scope, ({ value, path }) => {
        const variable = `item${scope.items.length}`;
        const test = testOf(tree.test, {
          ...scope,
          items: [{ name: tree.item, variable, path }, ...scope.items],
        });
        const each = { $map: { input: value, as: variable, in: test } };
        return when(hasType(value, 'array'), {
          [tree.op === 'all' ? '$allElementsTrue' : '$anyElementTrue']: [each],
        });
      });
    case 'is':
      return testOf(asComparison(tree), scope);
    case 'owns':
    case 'meets':
    case 'allows':
    case 'predicate':
      return refuseNode(tree);
    default: {
      if (tree.op === 'in' && !isConstant(tree.right)) return testOf(asQuantifier(tree), scope);
      const test = rowFirst(tree);
      const { left, right } = test;
      if (isConstant(left)) return at(right, scope, (field) => withValue(test, field, left, scope));
      if (isConstant(right)) return at(left, scope, (field) => withValue(test, field, right, scope));
      return at(left, scope, (a) => at(right, scope, (b) => withField(test, a, b, scope)));
    }
  }
}

/** The expression that `use` gives for a path or a size. It is false where that is unknown. */
function at(operand: Operand, scope: Scope, use: (field: Field) => unknown): unknown {
  if (operand.kind === 'size') {
    return at(operand.of, scope, ({ value }) => {
      const size = { $cond: [hasType(value, 'array'), { $size: value }, { $strLenCP: value }] };
      return when(hasType(value, 'array', 'string'), use({ value: size, path: [] }));
    });
  }
  const own = pathOf(operand);
  const item = scope.items.find(({ name }) => name === own.item);
  if (own.from === 'item' && !item) refuse(`${nameOf(own)} is outside its exists or all.`);
  const steps = [
    ...(item ? [`$${item.variable}`] : []),
    ...storedSteps(item?.path ?? [], own.path, scope.options),
  ];
  const upTo = (count: number): string => `$${steps.slice(0, count).join('.')}`;
  const test = use({ value: upTo(steps.length), path: [...(item?.path ?? []), ...own.path] });
  const onTheWay = steps.slice(1).map((_, index) => hasType(upTo(index + 1), 'object'));
  return onTheWay.length > 0 ? when({ $and: onTheWay }, test) : test;
}

/** NaN is below every other number here, and the guard compares it with none. */
function isIn({ kind, types }: Form, value: unknown): unknown {
  const typed = hasType(value, ...types);
  return kind === 'number' ? { $and: [typed, { $ne: [value, NaN] }] } : typed;
}

function comparable({ as }: Comparison, { value }: Field): unknown {
  return as === 'id' ? { $toString: value } : value;
}

function withValue(test: Comparison, field: Field, constant: Operand, { options }: Scope): unknown {
  const value = constantOf(constant);
  const as = test.as ?? (isDate(value) ? 'time' : undefined);
  const membership = membershipOf(test);
  const given = membership ? membership.values.filter((each) => each !== null) : [value];
  const tests = membership && compare(test, null, value) ? [hasType(field.value, 'null')] : [];
  if (membership?.negated && given.length === 0) tests.push(not(hasType(field.value, 'null', 'missing')));

  const own = comparable(test, field);
  for (const form of formsOf(as, field.path, options)) {
    const values = given.map((each) => storedAs(form, each, as)).filter((each) => each !== undefined);
    if (values.length === 0 || (membership?.negated && values.length < given.length)) continue;
    // Without `$literal`, text that starts with "$" would be read as a path.
    const other = { $literal: membership ? values : values[0] };
    let holds: unknown = { $in: [own, other] };
    if (!membership)
      holds = constant === test.left ? apply(test, form, other, own) : apply(test, form, own, other);
    else if (membership.negated) holds = not(holds);
    tests.push(when(isIn(form, field.value), holds));
  }
  return tests.length > 0 && { $or: tests };
}

function withField(test: Comparison, a: Field, b: Field, { options }: Scope): unknown {
  const others = formsOf(test.as, b.path, options);
  const tests = formsOf(test.as, a.path, options).map((form, index) => {
    if (others[index]?.types[0] !== form.types[0])
      refuse(`Only one of ${a.path.join('.')} and ${b.path.join('.')} is stored as text. Store both alike.`);
    const holds = apply(test, form, comparable(test, a), comparable(test, b));
    return when({ $and: [isIn(form, a.value), isIn(form, b.value)] }, holds);
  });
  const isNull = ({ value }: Field): unknown => hasType(value, 'null');
  const isSet = ({ value }: Field): unknown => not(hasType(value, 'null', 'missing'));
  if (test.op === '==') tests.push({ $and: [isNull(a), isNull(b)] });
  if (test.op === '!=') tests.push({ $and: [isNull(a), isSet(b)] }, { $and: [isSet(a), isNull(b)] });
  return { $or: tests };
}

/** The operator on two values that are both of a form. */
function apply({ op, negated }: Comparison, { kind }: Form, a: unknown, b: unknown): unknown {
  if (!isStringMethod(op))
    return (kind !== 'boolean' || op === '==' || op === '!=') && { [OPERATORS[op as '==']]: [a, b] };
  if (kind !== 'string') return false;
  const position = { $indexOfBytes: [a, b] };
  const endStart = { $max: [0, { $subtract: [{ $strLenCP: a }, { $strLenCP: b }] }] };
  const holds = {
    startsWith: { $eq: [position, 0] },
    contains: { $gte: [position, 0] },
    endsWith: { $eq: [{ $substrCP: [a, endStart, { $strLenCP: b }] }, b] },
  }[op];
  return negated ? not(holds) : holds;
}
