// A test of columns, in SQL. It is true exactly where the guard's test holds, and false or NULL elsewhere.
import { constantOf } from '../../policy/conditions/settle.js';
import type { Comparison } from '../../policy/conditions/types.js';
import { compare, isDate } from '../../policy/conditions/values.js';
import {
  isIntegerText,
  isStringMethod,
  isUuidText,
  membershipOf,
  refuse,
  valueAs,
  type Kind,
} from '../tree.js';
import { refuseColumn, type Column } from './columns.js';
import type { Dialect } from './dialects.js';
import { and, FALSE, or, TRUE } from './sql.js';

const DAY_MS = 86_400_000;
const TIMES = { first: Date.parse('0001-01-02T00:00:00Z'), last: Date.parse('9999-12-31T00:00:00Z') };

/** The kind that a column is compared as, or undefined where the answer is unknown for each value but null. */
function kindOf(column: Column, as: Comparison['as']): Kind | undefined {
  switch (column.storage) {
    case 'boolean':
      return as ? undefined : 'boolean';
    case 'time':
      return as === 'id' ? undefined : 'time';
    case 'day':
      return as === 'time' ? 'time' : 'string';
    case 'integer':
      return as === 'time' ? undefined : as === 'id' ? 'string' : 'number';
    case 'bigint':
      return as === 'id' ? 'string' : refuseColumn(column);
    case 'float':
      return as === 'id' ? refuseColumn(column) : as ? undefined : 'number';
    case 'other':
      return refuseColumn(column);
    default:
      if (as === 'time') refuse(`${column.name} is text, and is compared with a time. Store it as a time.`);
      if (as !== 'id' && column.members?.some((member) => typeof member !== 'string')) refuseColumn(column);
      return 'string';
  }
}

/** A column on the left, and a value on the right. */
export function compareWithValue(test: Comparison, column: Column, dialect: Dialect): string {
  const value = constantOf(test.right);
  const onNull = compare(test, null, value) ? `${column.sql} IS NULL` : FALSE;
  const isSet = `${column.sql} IS NOT NULL`;

  // These have so few values that the guard's own comparison can be asked about each.
  if (column.storage === 'boolean') {
    const [yes, no] = dialect.name === 'postgres' ? ['= TRUE', '= FALSE'] : ['<> 0', '= 0'];
    const when = (own: boolean, sql: string): string =>
      compare(test, own, value) ? `${column.sql} ${sql}` : FALSE;
    return or(onNull, when(true, yes), when(false, no));
  }
  if (column.storage === 'enum' && column.members) {
    const members = column.members.filter((member) => compare(test, member, value));
    return or(onNull, isAmong(column, 'string', members.map(String), dialect));
  }

  const membership = membershipOf(test);
  const given = membership ? membership.values.filter((each) => each !== null) : [value];
  if (membership && given.length === 0) return or(onNull, membership.negated ? isSet : FALSE);
  const kind = kindOf(column, test.as ?? (isDate(value) ? 'time' : undefined));
  if (!kind) return onNull;
  const values = given.map((each) => valueAs(kind, each, test.as)).filter((each) => each !== undefined);
  if (membership && !membership.negated) return or(onNull, isAmong(column, kind, values, dialect));
  if (values.length < given.length) return onNull;
  if (membership) {
    const isNumber = column.storage === 'float' ? `${dialect.number(column)} IS NOT NULL` : isSet;
    return or(onNull, and(isNumber, `NOT (${isAmong(column, kind, values, dialect)})`));
  }

  const [own] = values;
  if (kind === 'string')
    return textTest(test, dialect.text(column), dialect.textValue(own as string), dialect);
  if (isStringMethod(test.op)) return FALSE;
  if (kind === 'number') return `${dialect.number(column)} ${test.op} ${dialect.numberValue(own as number)}`;
  // A column may be finer than a millisecond, so "after t" is "from t + 1 ms".
  const from = isFrom(column, (own as number) + (test.op === '>' || test.op === '<=' ? 1 : 0), dialect);
  return test.op.startsWith('>') ? from : `NOT (${from})`;
}

/** As in `viewer.attributes.path.startsWith(row.prefix)`. */
export function compareValueWith(test: Comparison, column: Column, dialect: Dialect): string {
  const text = valueAs('string', constantOf(test.left), test.as);
  if (typeof text !== 'string' || kindOf(column, test.as) !== 'string') return FALSE;
  return textTest(test, dialect.textValue(text), dialect.text(column), dialect);
}

export function compareColumns(test: Comparison, a: Column, b: Column, dialect: Dialect): string {
  const as = test.as ?? (a.storage === 'time' || b.storage === 'time' ? 'time' : undefined);
  const kind = kindOf(a, as);
  let both = FALSE;
  if (kind && kind === kindOf(b, as)) {
    if (kind === 'string') both = textTest(test, dialect.text(a), dialect.text(b), dialect);
    else if (!isStringMethod(test.op) && (kind !== 'boolean' || test.op === '==' || test.op === '!=')) {
      if (kind === 'time' && a.type !== b.type)
        refuse(
          `${a.name} and ${b.name} differ in type, so their order depends on a time zone. Give them one type.`,
        );
      const sqlOf = (column: Column): string =>
        kind === 'boolean'
          ? `(NOT ${column.sql})`
          : column.storage === 'day'
            ? column.sql
            : dialect[kind](column);
      both = `${sqlOf(a)} ${operatorOf(test)} ${sqlOf(b)}`;
    }
  }
  if (test.op === '==') return or(both, and(`${a.sql} IS NULL`, `${b.sql} IS NULL`));
  return test.op === '!=' ? or(both, `(${a.sql} IS NULL) <> (${b.sql} IS NULL)`) : both;
}

/** The length of a column's text, or undefined if it holds no text. */
export function lengthOf(column: Column, dialect: Dialect): string | undefined {
  return kindOf(column, undefined) === 'string' ? dialect.length(column) : undefined;
}

function operatorOf({ op }: Comparison): string {
  return op === '==' ? '=' : op === '!=' ? '<>' : op;
}

function textTest(test: Comparison, a: string, b: string, dialect: Dialect): string {
  if (!isStringMethod(test.op)) return `${a} ${operatorOf(test)} ${b}`;
  return test.negated ? `NOT (${dialect[test.op](a, b)})` : dialect[test.op](a, b);
}

function isAmong(column: Column, kind: Kind, values: readonly unknown[], dialect: Dialect): string {
  if (kind === 'time') {
    const isAt = (ms: number): string =>
      and(isFrom(column, ms, dialect), `NOT (${isFrom(column, ms + 1, dialect)})`);
    return or(...(values as number[]).map(isAt));
  }
  if (kind === 'number') return values.length > 0 ? dialect.hasNumber(column, values as number[]) : FALSE;
  // A database would take '07' for 7, or fail on text that is no UUID. No row has such an id.
  const isWhole = column.storage === 'integer' || column.storage === 'bigint';
  const possible = (values as string[]).filter((text) => {
    if (!isWhole) return column.storage !== 'uuid' || isUuidText(text);
    return dialect.name === 'mysql' ? /^-?\d{1,20}$/.test(text) : isIntegerText(text);
  });
  return possible.length > 0 ? dialect.hasText(column, possible) : FALSE;
}

function isFrom(column: Column, ms: number, dialect: Dialect): string {
  // Databases cannot read every year that a Date can have. The answer must still be NULL for a null.
  if (ms < TIMES.first || ms > TIMES.last)
    return `CASE WHEN ${column.sql} IS NOT NULL THEN ${ms < TIMES.first ? TRUE : FALSE} END`;
  if (column.storage !== 'day') return dialect.isFrom(column, new Date(ms));
  const day = new Date(Math.ceil(ms / DAY_MS) * DAY_MS).toISOString().slice(0, 10);
  return `${dialect.text(column)} >= ${dialect.textValue(day)}`;
}
