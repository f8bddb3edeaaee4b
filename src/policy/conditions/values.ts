// What each operator means. `undefined` stands for unknown, as a value and as an answer.
import { idText } from '../id-text.js';
import type { Comparison } from './types.js';

const ISO_TIME = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/;

export class Duration {
  constructor(readonly ms: number) {}
}

/** By tag, because a date may come from another realm. */
export function isDate(value: unknown): value is Date {
  return (
    value instanceof Date ||
    (typeof value === 'object' && Object.prototype.toString.call(value) === '[object Date]')
  );
}

/** Milliseconds since 1970 for a Date or ISO 8601 text. Text with no offset is in UTC. */
export function timeOf(value: unknown): number | undefined {
  let time = NaN;
  if (typeof value === 'string') {
    const match = ISO_TIME.exec(value);
    if (match) time = Date.parse(match[1] || value.length === 10 ? value : `${value}Z`);
  } else if (isDate(value)) time = value.getTime();
  return Number.isNaN(time) ? undefined : time;
}

/** The items of a list or a Set. */
export function itemsOf(value: unknown): readonly unknown[] | undefined {
  if (Array.isArray(value)) return value as unknown[];
  return value instanceof Set ? [...(value as Set<unknown>)] : undefined;
}

/** Whether a path can go on from a value. */
export function hasProperties(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Methods, failures and promises are not values. */
export function known(value: unknown): unknown {
  if (typeof value === 'function' || value instanceof Error) return undefined;
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function' ? undefined : value;
}

export function sizeOf(value: unknown): number | undefined {
  return typeof value === 'string' ? Array.from(value).length : itemsOf(value)?.length;
}

export function asId(value: unknown): string | undefined {
  return typeof value === 'string' ? value : isDate(value) ? undefined : idText(value);
}

/** Whether a comparison holds for these values. */
export function compare(
  { op, as, negated }: Pick<Comparison, 'op' | 'as' | 'negated'>,
  a: unknown,
  b: unknown,
): boolean {
  if (op === '==') return equals(a, b, as) === true;
  if (op === '!=') return equals(a, b, as) === false;
  if (op === 'in') {
    const items = itemsOf(b);
    if (negated) return items?.every((item) => equals(a, known(item), as) === false) === true;
    return items?.some((item) => equals(a, known(item), as) === true) === true;
  }
  if (op === 'startsWith' || op === 'endsWith' || op === 'contains') {
    const [text, part] = as === 'id' ? [asId(a), asId(b)] : [a, b];
    if (typeof text !== 'string' || typeof part !== 'string') return false;
    return text[op === 'contains' ? 'includes' : op](part) === !negated;
  }
  const sign = order(a, b, as);
  if (sign === undefined) return false;
  if (op === '<') return sign < 0;
  if (op === '>') return sign > 0;
  return op === '<=' ? sign <= 0 : sign >= 0;
}

/** `compare` with a fixed right side. Plain text and numbers, which most rows have, take a short way. */
export function comparer(
  how: Pick<Comparison, 'op' | 'as' | 'negated'>,
  b: unknown,
): (a: unknown) => boolean {
  const { op, as } = how;
  if (typeof b === 'string' && as !== 'time' && (op === '==' || op === '!=')) {
    const wanted = op === '==';
    return (a) => (typeof a === 'string' ? (a === b) === wanted : compare(how, a, b));
  }
  if (typeof b === 'number' && !as) {
    const [below, equal, above] = [-1, 0, 1].map((sign) => compare(how, sign, 0)) as [
      boolean,
      boolean,
      boolean,
    ];
    return (a) =>
      typeof a === 'number' ? (a < b ? below : a > b ? above : a === b && equal) : compare(how, a, b);
  }
  return (a) => compare(how, a, b);
}

function equals(a: unknown, b: unknown, as: Comparison['as']): boolean | undefined {
  if (typeof a === 'string' && typeof b === 'string' && as !== 'time') return a === b;
  if (a === undefined || b === undefined) return undefined;
  if (a === null || b === null) return a === b;
  if (typeof a === 'boolean' && typeof b === 'boolean' && !as) return a === b;
  const sign = order(a, b, as);
  return sign === undefined ? undefined : sign === 0;
}

/** Below, at or above zero as `a` is below, at or above `b`. Values of different kinds have no order. */
function order(a: unknown, b: unknown, as: Comparison['as']): number | undefined {
  if (as === 'id') return orderOfText(asId(a), asId(b));
  if (as === 'time' || isDate(a) || isDate(b)) return orderOfNumbers(timeOf(a), timeOf(b));
  if (a instanceof Duration && b instanceof Duration) return a.ms - b.ms;
  return typeof a === 'string' ? orderOfText(a, b) : orderOfNumbers(a, b);
}

function orderOfNumbers(a: unknown, b: unknown): number | undefined {
  if (!isNumber(a) || !isNumber(b)) return undefined;
  return a < b ? -1 : a > b ? 1 : 0;
}

function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' ? !Number.isNaN(value) : typeof value === 'bigint';
}

/** By code points, as databases do. JavaScript's own order is by UTF-16 units. */
function orderOfText(a: unknown, b: unknown): number | undefined {
  if (typeof a !== 'string' || typeof b !== 'string') return undefined;
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

/** `+` or `-` of numbers, times and durations, and `+` of strings. */
export function calculate(op: '+' | '-', a: unknown, b: unknown): unknown {
  const sign = op === '+' ? 1 : -1;
  if (isNumber(a) && isNumber(b)) return Number(a) + sign * Number(b);
  if (op === '+' && typeof a === 'string' && typeof b === 'string') return a + b;
  if (a instanceof Duration && b instanceof Duration) return new Duration(a.ms + sign * b.ms);
  const [start, end] = [timeOf(a), timeOf(b)];
  if (start !== undefined && b instanceof Duration) return new Date(start + sign * b.ms);
  if (end === undefined) return undefined;
  if (op === '+') return a instanceof Duration ? new Date(end + a.ms) : undefined;
  return start === undefined ? undefined : new Duration(start - end);
}

/** Reads one property or item. `step` is its place in the path. */
type Read = (holder: object, key: string | number, step: number) => unknown;

/** Whether a path from a row leads to an id, through any lists on the way. */
export function owns(id: unknown, row: unknown, path: readonly string[], read: Read): boolean {
  function leadsTo(value: unknown, step: number): boolean {
    if (Array.isArray(value)) return value.some((_, index) => leadsTo(read(value, index, -1), step));
    const key = path[step];
    if (key === undefined) return idText(value) === id;
    return hasProperties(value) && leadsTo(read(value, key, step), step + 1);
  }
  if (typeof id !== 'string' || !hasProperties(row)) return false;
  // A row from a raw query may have a column with dots in its name.
  const column = path.join('.');
  return path.length > 1 && column in row ? leadsTo(read(row, column, -1), path.length) : leadsTo(row, 0);
}
