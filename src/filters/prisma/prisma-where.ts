import { partsOf } from '../../policy/conditions/combine.js';
import { constantOf } from '../../policy/conditions/settle.js';
import type {
  Comparison,
  Condition,
  ConditionOf,
  Operand,
  RowCondition,
} from '../../policy/conditions/types.js';
import { compare, isDate } from '../../policy/conditions/values.js';
import {
  asComparison,
  asQuantifier,
  checkOwnFilter,
  isConstant,
  membershipOf,
  nameOf,
  pathOf,
  refuse,
  refuseNode,
  rowFirst,
  treeOf,
} from '../tree.js';
import {
  ABSENT,
  fieldWhere,
  join,
  not,
  storedAs,
  type Field,
  type PrismaWhereOptions,
  type Where,
} from './fields.js';

interface Scope {
  readonly options: PrismaWhereOptions;
  /** The variable of the innermost `exists` or `all`, and the path to its list. */
  readonly item?: string;
  readonly path: readonly string[];
  /** Inside `all`, where Prisma lets a test pass that a null has made unknown. */
  readonly isInAll?: boolean;
}

/**
 * A Prisma `where` for the rows that meet a condition and also your own `where`.
 *
 * @throws InexpressibleError where Prisma cannot select exactly those rows.
 * @example
 * const fields = { authorId: { type: 'Int' }, status: { nullable: true } } as const;
 * await prisma.post.findMany({ where: prismaWhere(condition, { topic }, { fields }) });
 */
export function prismaWhere<Input extends object = Record<string, unknown>>(
  condition: RowCondition,
  where?: Input | null,
  options: PrismaWhereOptions = {},
): Input {
  const own = whereOf(treeOf(condition), { options, path: [] });
  checkOwnFilter(where);
  // The caller's keys stay at the top, where `findUnique` and `update` look for a unique one.
  const theirs: Record<string, unknown> = { ...where };
  if (typeof own === 'boolean') return (own ? theirs : { ...theirs, OR: [] }) as Input;
  return { ...theirs, AND: [...[theirs.AND ?? []].flat(), own] } as Input;
}

function whereOf(tree: Condition, scope: Scope): Where {
  if (typeof tree === 'boolean') return tree;
  switch (tree.op) {
    case 'and':
    case 'or':
      return join(
        tree.op === 'and' ? 'AND' : 'OR',
        tree.of.map((part) => whereOf(part, scope)),
      );
    case 'exists':
    case 'all':
      return at(tree.list, scope, (name, field) => quantifier(tree, name, field, scope));
    case 'is':
      return whereOf(asComparison(tree), scope);
    case 'owns':
    case 'meets':
    case 'allows':
    case 'predicate':
      return refuseNode(tree);
    default: {
      if (tree.op === 'in' && !isConstant(tree.right)) return whereOf(asQuantifier(tree), scope);
      const test = rowFirst(tree);
      if (isConstant(test.left) || !isConstant(test.right))
        refuse(
          'Prisma can only test a field against a value. Put a field on the left and a value on the right.',
        );
      if (test.left.kind === 'size') return at(test.left.of, scope, (name, field) => size(test, name, field));
      return at(test.left, scope, (name, field) => {
        if (scope.isInAll && field.nullable === undefined)
          refuse(
            `Inside all(), say whether ${field.path} may be null: { fields: { '${field.path}': { nullable: true } } }.`,
          );
        return fieldWhere(test, name, field);
      });
    }
  }
}

/** The filter that `use` gives for the last step of a path, inside the to-one relations that lead to it. */
function at(operand: Operand, scope: Scope, use: (name: string, field: Field) => Where): Where {
  const own = pathOf(operand);
  const name = own.path.at(-1);
  if (own.item !== scope.item || name === undefined)
    return refuse(
      `Prisma cannot read ${nameOf(own)} inside this exists or all. Test only the fields of its item there.`,
    );
  const { fields = {}, provider } = scope.options;
  const path = [...scope.path, ...own.path].join('.');
  const last = use(name, { ...(Object.hasOwn(fields, path) && fields[path]), path, provider });
  return own.path.slice(0, -1).reduceRight<Where>((inner, relation, index) => {
    if (inner !== true) return inner && { [relation]: { is: inner } };
    const way = [...scope.path, ...own.path.slice(0, index + 1)].join('.');
    const nullable = Object.hasOwn(fields, way) ? fields[way]?.nullable : undefined;
    return nullable === false || { [relation]: { isNot: null } };
  }, last);
}

function quantifier(tree: ConditionOf<'exists'>, name: string, field: Field, scope: Scope): Where {
  const { op, item, test } = tree;
  const readsItem = partsOf(test).some(
    (part) => 'from' in part && part.item === item && part.path.length === 0,
  );
  if (readsItem) return scalarList(tree, name, field);
  const isInAll = op === 'all';
  const inner = whereOf(test, { options: scope.options, item, path: field.path.split('.'), isInAll });
  if (inner === isInAll) return inner;
  if (field.type) return isInAll ? isEmptyList(name) : not(isEmptyList(name));
  if (typeof inner === 'boolean') return { [name]: { [isInAll ? 'none' : 'some']: {} } };
  return { [name]: { [isInAll ? 'every' : 'some']: inner } };
}

/** Prisma loads a list that is NULL as an empty one. */
function isEmptyList(name: string): Where {
  return { OR: [{ [name]: { equals: null } }, { [name]: { isEmpty: true } }] };
}

/** A list such as `String[]` can only be searched for values. */
function scalarList({ op, test }: ConditionOf<'exists'>, name: string, field: Field): Where {
  const own = typeof test !== 'boolean' && 'left' in test && test.op !== 'owns' ? rowFirst(test) : undefined;
  const membership = own?.left.kind === 'path' && isConstant(own.right) ? membershipOf(own) : undefined;
  if (!own || membership?.negated !== (op === 'all'))
    return refuse(`Prisma can only ask whether the list ${field.path} has a value. Use "in".`);
  const stored = membership.values
    .filter((each) => each !== null)
    .map((each) => storedAs(field, each, own.as));
  if (stored.some(isDate))
    refuse(`Prisma cannot search the list ${field.path} for a time to the millisecond.`);
  if (op === 'all' && stored.includes(undefined)) return isEmptyList(name);
  const hasSome = stored.filter((each) => each !== undefined && each !== ABSENT);
  const has = join('AND', [not({ [name]: { equals: null } }), hasSome.length > 0 && { [name]: { hasSome } }]);
  return op === 'all' ? not(has) : has;
}

/** Prisma cannot count in a filter, so a size must only tell an empty list from others. */
function size(test: Comparison, name: string, field: Field): Where {
  const value = constantOf(test.right);
  const bounds = [value].flat().filter((each) => typeof each === 'number');
  const sizes = [1, ...bounds.flatMap((bound) => [Math.floor(bound), Math.floor(bound) + 1])].filter(
    (each) => each > 0,
  );
  const [ifEmpty, ifSome] = [compare(test, 0, value), compare(test, 1, value)];
  if (test.as || field.nullable || sizes.some((each) => compare(test, each, value) !== ifSome))
    refuse(`Prisma can only ask whether ${field.path} is an empty list. Compare its size with 0.`);
  const isEmpty = field.type ? isEmptyList(name) : { [name]: { none: {} } };
  return join('OR', [ifEmpty && isEmpty, ifSome && not(isEmpty)]);
}
