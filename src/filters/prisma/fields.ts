// A test of one field, as Prisma writes it.
import { constantOf } from '../../policy/conditions/settle.js';
import type { Comparison } from '../../policy/conditions/types.js';
import { compare, isDate } from '../../policy/conditions/values.js';
import { isIntegerText, isStringMethod, isUuidText, membershipOf, refuse, valueAs } from '../tree.js';

/** What the Prisma schema says of a field. */
interface PrismaField {
  /** Whether it is optional, as in `String?`. By default it is taken to be required. */
  readonly nullable?: boolean;
  /** By default an id is a `String`, a time a `DateTime`, and any other field has the type of the value beside it. */
  readonly type?: 'String' | 'Uuid' | 'Int' | 'BigInt' | 'Float' | 'Boolean' | 'DateTime';
  /** On MySQL: the column's collation tells case, accents and trailing spaces apart. */
  readonly exact?: boolean;
}

/** What a `where` object cannot find out for itself. */
export interface PrismaWhereOptions {
  /** The database. Without it, equal text is taken to be identical, and text cannot be searched. */
  readonly provider?: 'postgresql' | 'sqlite' | 'mysql';
  /** By path from the row, through relations: `authorId`, `comments.authorId`. */
  readonly fields?: Readonly<Record<string, PrismaField>>;
}

export interface Field extends PrismaField {
  readonly path: string;
  readonly provider: PrismaWhereOptions['provider'];
}

/** A Boolean stands for all rows or none, since Prisma drops an empty filter that is inside another. */
export type Where = boolean | Record<string, unknown>;

export function join(op: 'AND' | 'OR', parts: readonly Where[]): Where {
  const decisive = op === 'OR';
  if (parts.includes(decisive)) return decisive;
  const rest = parts.filter((part) => part !== !decisive);
  return rest.length > 1 ? { [op]: rest } : (rest[0] ?? !decisive);
}

const KINDS = {
  String: 'string',
  Uuid: 'string',
  Int: 'number',
  BigInt: 'number',
  Float: 'number',
  Boolean: 'boolean',
  DateTime: 'time',
} as const;

/** A value that is comparable with the field, and that no row can have. */
export const ABSENT = Symbol('absent');

/** A value as Prisma takes it for a field, or undefined if the two cannot be compared. */
export function storedAs(field: Field, value: unknown, as: Comparison['as']): unknown {
  const isTime = as === 'time' || isDate(value);
  const guess = isTime
    ? 'DateTime'
    : typeof value === 'number'
      ? 'Float'
      : typeof value === 'boolean'
        ? 'Boolean'
        : 'String';
  const { type = guess, path } = field;
  const isWhole = type === 'Int' || type === 'BigInt';
  const fits = (whole: number): boolean =>
    type !== 'Int' || field.provider === 'sqlite' || (whole | 0) === whole;
  if (as === 'id' && isWhole) {
    const id = valueAs('string', value, as) as string | undefined;
    if (id === undefined) return undefined;
    return !isIntegerText(id) || !fits(Number(id)) ? ABSENT : type === 'Int' ? Number(id) : BigInt(id);
  }
  const kind = KINDS[type];
  if ((as === 'id' && kind !== 'string') || (isTime && kind !== 'time'))
    refuse(
      `${path} is a ${type}, which Prisma cannot compare as ${isTime ? 'a time' : 'an id'}. Change its type.`,
    );
  const own = valueAs(kind, value, as);
  if (own === undefined) return undefined;
  if (kind === 'string' && field.provider === 'mysql' && !field.exact)
    refuse(
      `MySQL may ignore case in ${path}. Give it an exact collation, and say { fields: { '${path}': { exact: true } } }.`,
    );
  // Prisma would cut the fraction off, if the field holds whole numbers.
  if (kind === 'number' && !field.type && !Number.isInteger(own))
    refuse(
      `${path} is compared with a fraction. Say its type: { fields: { '${path}': { type: 'Float' } } }.`,
    );
  if (kind === 'time') return new Date(own as number);
  if (type === 'Uuid' && !isUuidText(own as string)) return ABSENT;
  return isWhole && !(Number.isInteger(own) && fits(own as number)) ? ABSENT : own;
}

/** The test of the field `name`. For a nullable field it is true or false, and never SQL's NULL. */
export function fieldWhere(test: Comparison, name: string, field: Field): Where {
  const membership = membershipOf(test);
  const nullable = field.nullable ?? membership?.values.includes(null) ?? false;
  const onValue = valueWhere(test, name, field);
  if (!nullable) return onValue;
  const isSet = join('AND', [not({ [name]: null }), onValue]);
  return join('OR', [compare(test, null, constantOf(test.right)) && { [name]: null }, isSet]);
}

/** The test for the rows in which the field is not null. */
function valueWhere(test: Comparison, name: string, field: Field): Where {
  const { op, as } = test;
  const membership = membershipOf(test);
  const given = membership ? membership.values.filter((each) => each !== null) : [constantOf(test.right)];
  const stored = given.map((each) => storedAs(field, each, as));
  // A column may be finer than the millisecond that a Date has.
  const next = (time: Date): Date => new Date(time.getTime() + 1);

  if (membership) {
    if (membership.negated && stored.includes(undefined)) return false;
    const values = stored.filter((each) => each !== undefined && each !== ABSENT);
    // Booleans have no `in`.
    const isListed = (each: unknown): boolean => typeof each !== 'boolean' && !isDate(each);
    const listed = values.filter(isListed);
    const among = join('OR', [
      listed.length > 0 && { [name]: { in: listed } },
      ...values
        .filter((each) => !isListed(each))
        .map((each) => ({ [name]: isDate(each) ? { gte: each, lt: next(each) } : { equals: each } })),
    ]);
    return membership.negated ? not(among) : among;
  }

  const [value] = stored;
  if (value === undefined || typeof value === 'boolean') return false;
  if (isStringMethod(op)) {
    if (as !== 'id' && field.type && KINDS[field.type] !== 'string') return false;
    if (field.provider !== 'postgresql' || typeof value !== 'string' || field.type === 'Uuid')
      refuse(
        `Prisma can do ${op} on ${field.path} exactly only for a String, with { provider: 'postgresql' }.`,
      );
    // Prisma puts the text into a LIKE pattern as it is.
    const found = { [name]: { [op]: value.replace(/[\\%_]/g, '\\$&') } };
    return test.negated ? not(found) : found;
  }
  if (isDate(value))
    return {
      [name]: { [op.startsWith('>') ? 'gte' : 'lt']: op === '>' || op === '<=' ? next(value) : value },
    };
  const isText = typeof value === 'string' && field.provider === 'sqlite';
  if (!isText && (as === 'id' || typeof given[0] !== 'number'))
    refuse(
      `Prisma orders ${field.path} as the database does, and not by code points. Compare numbers or times.`,
    );
  const operator = { '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' }[op as '<'];
  if (value === ABSENT)
    refuse(`${field.path} cannot hold ${String(given[0])}. Compare it with a value that it can hold.`);
  return { [name]: { [operator]: value } };
}

export function not(where: Where): Where {
  return typeof where === 'boolean' ? !where : { NOT: where };
}
