// How each database is made to compare as the guard does: text by its code points, and times to the millisecond.
import { refuse } from '../tree.js';
import type { Column } from './columns.js';
import { and } from './sql.js';

/** Each gives a placeholder for TypeORM: for one value, or for values with commas between. */
interface Bind {
  readonly one: (value: unknown) => string;
  readonly each: (values: readonly unknown[]) => string;
}

export interface Dialect {
  readonly name: 'sqlite' | 'mysql' | 'postgres';
  /** A column as text that compares exactly, whatever its collation. */
  text(column: Column): string;
  number(column: Column): string;
  /** Without what is finer than a millisecond, which a Date drops. */
  time(column: Column): string;
  length(column: Column): string;
  textValue(value: string): string;
  numberValue(value: number): string;
  isFrom(column: Column, time: Date): string;
  /** The column's text is one of these, in a form that can use an index. The list may be of any length. */
  hasText(column: Column, values: readonly string[]): string;
  hasNumber(column: Column, values: readonly number[]): string;
  /** These take exact text. None uses LIKE, so no character is special. */
  startsWith(text: string, part: string): string;
  endsWith(text: string, part: string): string;
  contains(text: string, part: string): string;
  concat(...texts: string[]): string;
}

export function dialectOf(type: string, bind: Bind): Dialect {
  if (type === 'postgres') return postgres(bind);
  if (type === 'mysql' || type === 'mariadb') return mysql(bind);
  if (type === 'better-sqlite3' || type === 'sqljs') return sqlite(bind);
  return refuse(`restrictQuery has no SQL for ${type}. It supports SQLite, MySQL, MariaDB and PostgreSQL.`);
}

function isWhole({ storage }: Column): boolean {
  return storage === 'integer' || storage === 'bigint';
}

function sqlite({ one, each }: Bind): Dialect {
  // One JSON parameter, because a statement takes at most 32,766.
  const inJson = (sql: string, json: string): string =>
    `${sql} IN (SELECT value FROM json_each(${one(json)}))`;
  // The dot keeps a blob from being empty, which `substr` would turn into NULL.
  const bytes = (text: string): string => `CAST(${text} || '.' AS BLOB)`;
  return {
    name: 'sqlite',
    text: ({ sql }) => `CAST(${sql} AS TEXT) COLLATE BINARY`,
    number: ({ sql }) => sql,
    time: ({ sql }) => `julianday(${sql})`,
    length: ({ sql }) => `length(${sql})`,
    textValue: one,
    // TypeORM would write a single number into the SQL.
    numberValue: (value) => each([value]),
    isFrom: ({ sql }, time) => `julianday(${sql}) >= julianday(${one(time.toISOString())})`,
    hasText: (column, values) =>
      isWhole(column)
        ? inJson(column.sql, `[${values.join(',')}]`)
        : inJson(`${column.sql} COLLATE BINARY`, JSON.stringify(values)),
    hasNumber: ({ sql }, values) =>
      values.every(Number.isSafeInteger)
        ? inJson(sql, JSON.stringify(values))
        : `${sql} IN (${each(values)})`,
    startsWith: (text, part) => `instr(${text}, ${part}) = 1`,
    endsWith: (text, part) => `substr(${bytes(text)}, -length(${bytes(part)})) = ${bytes(part)}`,
    contains: (text, part) => `instr(${text}, ${part}) > 0`,
    concat: (...texts) => `(${texts.join(' || ')})`,
  };
}

function mysql({ one, each }: Bind): Dialect {
  // Even the `_bin` collations ignore trailing spaces. Bytes do not, and UTF-8 sorts by code point.
  const bytes = (sql: string): string => `CAST(CONVERT(${sql} USING utf8mb4) AS BINARY)`;
  // A FLOAT is loaded by way of its text, so 0.1 is 0.1 and not 0.10000000149.
  const number = ({ sql, type }: Column): string => (type === 'float' ? `(CAST(${sql} AS CHAR) + 0e0)` : sql);
  return {
    name: 'mysql',
    text: ({ sql }) => bytes(sql),
    number,
    time: ({ sql }) => `(${sql} - INTERVAL MOD(MICROSECOND(${sql}), 1000) MICROSECOND)`,
    length: ({ sql }) => `CHAR_LENGTH(${sql})`,
    textValue: (value) => bytes(one(value)),
    numberValue: one,
    isFrom: ({ sql }, time) => `${sql} >= ${one(time)}`,
    hasText({ sql, storage }, values) {
      const list = each(values);
      const exact = `${bytes(sql)} IN (${list})`;
      // The loose test finds the rows by index, and the exact one then drops those that only look alike.
      return storage === 'day' ? exact : and(`${sql} IN (${list})`, exact);
    },
    hasNumber: (column, values) => `${number(column)} IN (${each(values)})`,
    startsWith: (text, part) => `LEFT(${text}, LENGTH(${part})) = ${part}`,
    endsWith: (text, part) => `RIGHT(${text}, LENGTH(${part})) = ${part}`,
    contains: (text, part) => `LOCATE(${part}, ${text}) > 0`,
    concat: (...texts) => `CONCAT(${texts.join(', ')})`,
  };
}

function postgres({ one }: Bind): Dialect {
  // One array parameter, because a statement takes at most 65,535.
  const inArray = (sql: string, type: string, values: readonly unknown[]): string =>
    `${sql} = ANY(CAST(${one(values)} AS ${type}[]))`;
  // A cast would drop the padding that a `char` is loaded with.
  const text = ({ sql, type }: Column): string =>
    `(${type === 'character' ? `textin(bpcharout(${sql}))` : `CAST(${sql} AS text)`} COLLATE "C")`;
  // PostgreSQL puts NaN above every number, and a `real` is loaded by way of its text.
  const number = ({ sql, storage, type }: Column): string =>
    storage === 'float'
      ? `NULLIF(CAST(${type === 'real' ? `CAST(${sql} AS text)` : sql} AS double precision), 'NaN')`
      : sql;
  return {
    name: 'postgres',
    text,
    number,
    time: ({ sql }) => `date_trunc('milliseconds', ${sql})`,
    length: (column) => `char_length(${text(column)})`,
    textValue: (value) => `(CAST(${one(value)} AS text) COLLATE "C")`,
    numberValue: (value) =>
      `CAST(${one(value)} AS ${Number.isSafeInteger(value) ? 'bigint' : 'double precision'})`,
    isFrom: ({ sql }, time) => `${sql} >= ${one(time)}`,
    hasText(column, values) {
      if (isWhole(column)) return inArray(column.sql, 'bigint', values);
      if (column.storage === 'uuid') return inArray(column.sql, 'uuid', values);
      const exact = inArray(text(column), 'text', values);
      // Without a cast the list takes the column's own type, so that the column's index can be used.
      return column.storage === 'day' ? exact : and(`${column.sql} = ANY(${one(values)})`, exact);
    },
    hasNumber: (column, values) =>
      inArray(number(column), values.every(Number.isSafeInteger) ? 'bigint' : 'double precision', values),
    startsWith: (text, part) => `starts_with(${text}, ${part})`,
    endsWith: (text, part) => `right(${text}, char_length(${part})) = ${part}`,
    contains: (text, part) => `strpos(${text}, ${part}) > 0`,
    concat: (...texts) => `(${texts.join(' || ')})`,
  };
}
