// A condition as a WHERE clause. Negation is at the leaves of the tree, so SQL's NULL means "does not hold".
import { partsOf } from '../../policy/conditions/combine.js';
import { constantOf } from '../../policy/conditions/settle.js';
import type { Comparison, Condition, ConditionOf, Operand } from '../../policy/conditions/types.js';
import { compare } from '../../policy/conditions/values.js';
import {
  asComparison,
  asQuantifier,
  isConstant,
  membershipOf,
  nameOf,
  pathOf,
  refuse,
  refuseNode,
  rowFirst,
  valueAs,
} from '../tree.js';
import { refuseColumn, type Column } from './columns.js';
import { compareColumns, compareValueWith, compareWithValue, lengthOf } from './comparisons.js';
import { exists, follow, type Table, type Target } from './paths.js';
import { and, FALSE, or, TRUE } from './sql.js';
import type { Statement } from './statement.js';

interface Scope extends Statement {
  /** What each variable stands for. The row has no name. */
  readonly variables: ReadonlyMap<string | undefined, Target>;
}

export function whereOf(tree: Condition, table: Table, statement: Statement): string {
  return sqlOf(tree, { ...statement, variables: new Map([[undefined, { is: 'row', table }]]) });
}

function sqlOf(tree: Condition, scope: Scope): string {
  if (typeof tree === 'boolean') return tree ? TRUE : FALSE;
  switch (tree.op) {
    case 'and':
    case 'or':
      return (tree.op === 'and' ? and : or)(...tree.of.map((part) => sqlOf(part, scope)));
    case 'exists':
    case 'all':
      return at(tree.list, scope, (list) => quantifier(tree, list, scope));
    case 'is':
      return comparison(asComparison(tree), scope);
    case 'in':
      return isConstant(tree.right) ? comparison(tree, scope) : sqlOf(asQuantifier(tree), scope);
    case '==':
    case '!=':
    case '<':
    case '<=':
    case '>':
    case '>=':
    case 'startsWith':
    case 'endsWith':
    case 'contains':
      return comparison(rowFirst(tree), scope);
    default:
      return refuseNode(tree);
  }
}

function at(operand: Operand, scope: Scope, use: (end: Target) => string): string {
  const path = pathOf(operand);
  const start = scope.variables.get(path.item) ?? refuse(`${nameOf(path)} is outside its exists or all.`);
  return follow(start, path.path, scope, use);
}

function quantifier(tree: ConditionOf<'exists'>, list: Target, scope: Scope): string {
  if (list.is === 'simple-array') return inSimpleArray(tree, list.column, scope);
  if (list.is === 'column' && list.column.storage === 'other') refuseColumn(list.column);
  if (list.is !== 'to-many' && list.is !== 'array') return FALSE;
  const variables = new Map(scope.variables).set(tree.item, list.rows.item);
  const inner = sqlOf(tree.test, { ...scope, variables });
  const readsOuter = partsOf(tree.test).some((part) => 'from' in part && part.item !== tree.item);
  const test = readsOuter ? correlated(inner, scope) : inner;
  if (tree.op === 'exists') return exists(list.rows, test);
  const isList = list.is === 'array' ? `${list.column.sql} IS NOT NULL` : TRUE;
  return and(isList, `NOT ${exists(list.rows, `(${test}) IS NOT TRUE`)}`);
}

/**
 * For a test in a subquery that reads an outer row. MariaDB reuses a subquery's answer when the outer values that
 * it reads are equal by their collation, as 'a' and 'A' are. Reading the outer rows' keys too tells them apart.
 */
function correlated(test: string, { dialect, variables, escape }: Scope): string {
  if (dialect.name !== 'mysql') return test;
  const keys = [...variables.values()].flatMap((target) => {
    if (target.is !== 'row') return [];
    const { alias, entity } = target.table;
    if (entity.primaryColumns.length === 0)
      refuse(`${entity.name} has no primary column, which this condition needs. Give it one.`);
    return entity.primaryColumns.map(
      ({ databaseName }) => `LENGTH(${escape(alias)}.${escape(databaseName)})`,
    );
  });
  return `IF(${keys.join(' + ')} >= 0, ${test}, NULL)`;
}

/** A `simple-array` is text with commas, so it can only be searched for a value. */
function inSimpleArray({ op, item, test }: ConditionOf<'exists'>, list: Column, { dialect }: Scope): string {
  const text = dialect.text(list);
  const isEmpty = `${text} = ${dialect.textValue('')}`;
  if (op === 'all' && test === false) return isEmpty;
  if (typeof test === 'boolean' || test.op !== (op === 'exists' ? '==' : '!=')) return refuseColumn(list);
  const { left, right, as } = rowFirst(test);
  const isItem = left.kind === 'path' && left.item === item && left.path.length === 0;
  if (!isItem || right.kind !== 'value' || as === 'time') return refuseColumn(list);

  const value = valueAs('string', right.value, as) as string | undefined;
  if (value === undefined && right.value !== null) return op === 'all' ? isEmpty : FALSE;
  if (value === undefined || value.includes(',')) return op === 'all' ? `${list.sql} IS NOT NULL` : FALSE;
  const comma = dialect.textValue(',');
  const has = dialect.contains(dialect.concat(comma, text, comma), dialect.textValue(`,${value},`));
  return op === 'all' ? or(isEmpty, `NOT (${has})`) : and(`NOT (${isEmpty})`, has);
}

function comparison(test: Comparison, scope: Scope): string {
  const { left, right } = test;
  const { dialect } = scope;
  if (isConstant(left)) return column(right, scope, (b) => compareValueWith(test, b, dialect));
  if (!isConstant(right)) {
    const mayCrossRelation = partsOf(test).some((part) => 'from' in part && part.path.length > 1);
    return column(left, scope, (a) =>
      column(right, scope, (b) => {
        const sql = compareColumns(test, a, b, dialect);
        return mayCrossRelation ? correlated(sql, scope) : sql;
      }),
    );
  }
  if (left.kind === 'size') return column(left, scope, (size) => compareWithValue(test, size, dialect));

  return at(left, scope, (end) => {
    if (end.is === 'column') return compareWithValue(test, end.column, dialect);
    // A related row or a list can only be told from null.
    const membership = membershipOf(test);
    if (!membership?.values.every((value) => value === null)) return refuseWhole(left);
    const isSet =
      'column' in end ? `${end.column.sql} IS NOT NULL` : end.is === 'to-one' ? exists(end.rows, TRUE) : TRUE;
    return or(
      compare(test, null, constantOf(right)) ? `NOT (${isSet})` : FALSE,
      membership.negated ? isSet : FALSE,
    );
  });
}

/** The SQL that `use` gives for a path to a column, or for a size. */
function column(operand: Operand, scope: Scope, use: (column: Column) => string): string {
  if (operand.kind !== 'size')
    return at(operand, scope, (end) => (end.is === 'column' ? use(end.column) : refuseWhole(operand)));
  return at(operand.of, scope, (end) => {
    const sql = sizeOf(end, scope);
    if (sql === undefined) return FALSE;
    // The size of null is unknown, and not null.
    const isSet = 'column' in end ? `${end.column.sql} IS NOT NULL` : TRUE;
    return and(isSet, use({ sql, name: 'size', storage: 'integer', type: 'integer' }));
  });
}

function sizeOf(end: Target, { dialect }: Scope): string | undefined {
  if (end.is === 'column') return lengthOf(end.column, dialect);
  if (end.is === 'to-many' || end.is === 'array')
    return `(SELECT COUNT(*) FROM ${end.rows.from} WHERE ${end.rows.where})`;
  if (end.is !== 'simple-array') return undefined;
  const length = dialect.length(end.column);
  const withoutCommas = dialect.length({ ...end.column, sql: `REPLACE(${end.column.sql}, ',', '')` });
  return `(CASE WHEN ${length} = 0 THEN 0 ELSE ${length} - ${withoutCommas} + 1 END)`;
}

function refuseWhole(operand: Operand): never {
  return refuse(
    `${nameOf(pathOf(operand))} is a relation or a list. Compare one of its properties, or use exists.`,
  );
}
