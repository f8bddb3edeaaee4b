import { join } from '../../../policy/conditions/combine.js';
import type { Comparison, Condition, Operand } from '../../../policy/conditions/types.js';
import { timeOf } from '../../../policy/conditions/values.js';
import { readOperand, type Names, type Typed } from './read-operand.js';
import { refuse, type Syntax } from './syntax.js';
import { ANY, areComparable, isOpaque, nameOf, type ValueType } from './value-types.js';

export interface ComparisonNames extends Names {
  /** Throws for a level that the schema does not have. */
  readonly checkLevel: (level: string, node: Syntax) => void;
  /** Resolvers hold an enum's internal values, and clients its names. */
  readonly enums: 'internal values' | 'names';
}

const OPPOSITE = { '==': '!=', '!=': '==', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;
type Relation = keyof typeof OPPOSITE;

export function readRelation(
  op: Relation,
  [left, right]: readonly [Syntax, Syntax],
  negated: boolean,
  names: ComparisonNames,
): Comparison {
  const [a, b] = [readOperand(left, names), readOperand(right, names)];
  checkComparable(left, a.type, b.type);
  const unordered =
    op !== '==' && op !== '!=' && [a, b].find(({ type }) => /null|boolean|enum|level/.test(type.is));
  if (unordered) {
    const instead = unordered.type.is === 'level' ? "hasLevel('X')" : '== or "in"';
    refuse(left, `"${op}" cannot order ${nameOf(unordered.type)}. Use ${instead}.`);
  }
  return {
    op: negated ? OPPOSITE[op] : op,
    left: beside(a, b.type, left, names),
    right: beside(b, a.type, right, names),
    ...comparedAs(a, b),
  };
}

export function readIn(
  [left, right]: readonly [Syntax, Syntax],
  negated: boolean,
  names: ComparisonNames,
): Condition {
  if (right.op === 'list' && right.args.length > 0) {
    // Each item is compared in its own way. Where that is the same for all, and they are literals, they stay one list.
    const each = right.args.map((item) => readRelation('==', [left, item], negated, names));
    const values = each.flatMap((test) => (test.right.kind === 'value' ? [test.right.value as string] : []));
    const [first] = each as [Comparison];
    if (values.length < each.length || first.left.kind !== 'path' || each.some(({ as }) => as !== first.as))
      return join(negated ? 'and' : 'or', each);
    return { ...first, op: 'in', right: { kind: 'value', value: values }, ...(negated && { negated }) };
  }
  const [a, list] = [readOperand(left, names), readOperand(right, names)];
  const item = { ...list, type: itemTypeOf(list, right) };
  checkComparable(left, a.type, item.type);
  return {
    op: 'in',
    left: beside(a, item.type, left, names),
    right: list.operand,
    ...comparedAs(a, item),
    ...(negated && { negated }),
  };
}

export function readStringMethod(
  op: Comparison['op'],
  sides: readonly [Syntax, Syntax],
  negated: boolean,
  names: Names,
): Comparison {
  const [a, b] = sides.map((node) => {
    const side = readOperand(node, names);
    if (isOpaque(side.type) || ['string', 'id', 'level'].includes(side.type.is)) return side;
    return refuse(node, `${op} takes strings, and this is ${nameOf(side.type)}. Use == or "in".`);
  }) as [Typed, Typed];
  const isId = a.type.is === 'id' || b.type.is === 'id';
  return { op, left: a.operand, right: b.operand, ...(isId && { as: 'id' }), ...(negated && { negated }) };
}

export function itemTypeOf({ type }: Typed, node: Syntax): ValueType {
  if (type.is === 'list') return type.of;
  return isOpaque(type)
    ? ANY
    : refuse(node, `A list is needed here, and this is ${nameOf(type)}. Use ==, or contains for text.`);
}

function checkComparable(node: Syntax, a: ValueType, b: ValueType): void {
  const has = (kind: string): boolean => a.is === kind || b.is === kind;
  const isRenamed = (type: ValueType): boolean =>
    type.is === 'enum' && type.of.getValues().some(({ name, value }) => value !== name);
  if (has('level') && [a, b].some(isRenamed))
    refuse(
      node,
      'viewer.level is a name, and this enum has other internal values. Compare each side with a quoted name.',
    );
  if (areComparable(a, b)) return;
  const advice = has('object')
    ? 'Compare one of its fields, such as its id.'
    : has('list')
      ? 'Use "in", exists or size for a list.'
      : 'Compare values of one kind.';
  refuse(node, `This compares ${nameOf(a)} with ${nameOf(b)}, which can never hold. ${advice}`);
}

function comparedAs(a: Typed, b: Typed): Pick<Comparison, 'as'> {
  if (a.type.is === 'id' || b.type.is === 'id') return { as: 'id' };
  const mayBeTime = ({ type, operand }: Typed): boolean =>
    type.is === 'date scalar' || (operand.kind === 'value' && timeOf(operand.value) !== undefined);
  const isTime = [a, b].some(
    ({ type }) => type.is === 'time' || (type.is === 'date scalar' && [a, b].every(mayBeTime)),
  );
  return isTime ? { as: 'time' } : {};
}

/** An operand as it is compared with a value of another type. A string beside an enum or a level must name one. */
function beside({ operand }: Typed, other: ValueType, node: Syntax, names: ComparisonNames): Operand {
  if (operand.kind !== 'value' || typeof operand.value !== 'string') return operand;
  if (other.is === 'level') names.checkLevel(operand.value, node);
  if (other.is === 'time' && timeOf(operand.value) === undefined)
    refuse(node, "This text is no time. Write one as in timestamp('2030-01-31T09:00:00Z').");
  if (other.is !== 'enum' || other.of.getValues().length === 0) return operand;

  const member = other.of.getValue(operand.value);
  const all = other.of.getValues().map(({ name }) => name);
  if (!member)
    return refuse(node, `${other.of.name} has no value ${operand.value}. Use one of: ${all.join(', ')}.`);
  const internal: unknown = member.value;
  if (!['string', 'number', 'boolean'].includes(typeof internal))
    refuse(node, `The internal value of ${member.name} cannot be compared. Make it a string or a number.`);
  return names.enums === 'names' ? operand : { kind: 'value', value: internal as string };
}
