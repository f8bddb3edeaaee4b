// What the guard sees of a column once TypeORM has loaded it.
import type { EntityMetadata } from 'typeorm';
import { refuse } from '../tree.js';

export type ColumnMetadata = EntityMetadata['columns'][number];

/** `bigint` is loaded as text or as a number, by driver and setting. `day` is loaded as text, as in 2030-01-31. */
type Storage =
  'text' | 'uuid' | 'day' | 'integer' | 'bigint' | 'float' | 'boolean' | 'time' | 'enum' | 'other';

/** The part of a statement that says how to read a column. */
interface ColumnSettings {
  readonly columns: Readonly<Record<string, 'number' | 'string'>>;
  readonly dialect: { readonly name: 'sqlite' | 'mysql' | 'postgres' };
}

/** One value of a row, in SQL. */
export interface Column {
  readonly sql: string;
  /** As in `Post.status`. */
  readonly name: string;
  readonly storage: Storage;
  /** The database's own name for the type. */
  readonly type: string;
  readonly members?: readonly (string | number)[] | undefined;
}

const STORAGES: readonly (readonly [RegExp, Storage])[] = [
  [/^(n?(var)?char|character( varying)?|varying character|(tiny|medium|long|ci)?text|clob)$/, 'text'],
  [/^((tiny|small|medium)?int|integer|int2)$/, 'integer'],
  [/^(bigint|int8|unsigned big int)$/, 'bigint'],
  [/^(float|real|double( precision)?)$/, 'float'],
  [/^(datetime|timestamp( with(out)? time zone)?)$/, 'time'],
  [/^date$/, 'day'],
  [/^uuid$/, 'uuid'],
];

export function columnOf(
  metadata: ColumnMetadata,
  sql: string,
  { columns, dialect }: ColumnSettings,
): Column {
  const name = `${metadata.entityMetadata.name}.${metadata.propertyPath}`;
  const type = metadata.entityMetadata.dataSource.driver.normalizeType(metadata);
  const declared = Object.hasOwn(columns, name) ? columns[name] : undefined;
  if (metadata.isVirtualProperty)
    refuse(`${name} is computed by a query. Use a stored column in the condition.`);
  if (metadata.transformer && !declared)
    refuse(`${name} has a transformer. If that keeps the stored value, say its kind: ${hint(name)}.`);

  let storage = STORAGES.find(([pattern]) => pattern.test(type))?.[1] ?? 'other';
  const isDecimal = type === 'decimal' || type === 'numeric';
  if (metadata.type === Boolean || metadata.type === 'boolean' || metadata.type === 'bool')
    storage = 'boolean';
  else if (metadata.type === 'enum' || metadata.type === 'simple-enum') storage = 'enum';
  else if (metadata.type === 'simple-array' || metadata.type === 'simple-json') storage = 'other';
  else if (isDecimal && (declared === 'number' || dialect.name === 'sqlite')) storage = 'float';
  else if (storage === 'bigint' && (declared === 'number' || dialect.name === 'sqlite')) storage = 'integer';

  const fitting = declared === 'number' ? ['integer', 'float'] : ['text', 'uuid', 'day'];
  if (declared && !fitting.includes(storage))
    refuse(`${name} is stored as ${type}, which is no ${declared}. Remove it from "columns".`);
  return { sql, name, storage, type, members: metadata.enum };
}

export function refuseColumn({ name, type }: Column): never {
  const isNumeric = /^(bigint|decimal|numeric)$/.test(type);
  return refuse(
    isNumeric
      ? `${name} is a ${type}, which drivers load as text. If your rows have it as a number, say so: ${hint(name)}.`
      : `${name} is stored as ${type}, which a filter cannot compare in this way. Use a column of another type.`,
  );
}

function hint(name: string): string {
  return `restrictQuery(query, condition, { columns: { '${name}': 'number' } })`;
}
