import { type InputPath, PolicyError } from './policy-error.js';

/** Checks one value of untrusted input and returns it with its type. */
export type Reader<T> = (value: unknown, path: InputPath) => T;

const EMPTY: readonly never[] = Object.freeze([]);

/** A value as an error message shows it: short, and on one line. */
export function show(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}...` : value);
  if (value === undefined) return 'nothing';
  if (value === null) return 'null';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** An unknown key is refused, because a misspelt part of a rule would otherwise ask for nothing. */
export function readObject(
  value: unknown,
  path: InputPath,
  keys: readonly string[],
): Record<string, unknown> {
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new PolicyError(
      `Expected an object with keys among ${keys.join(', ')}, but got ${show(value)}.`,
      path,
    );
  }
  const object = value as Record<string, unknown>;
  for (const key of Object.keys(object)) {
    if (!keys.includes(key)) {
      throw new PolicyError(`Unknown key ${show(key)}. Use one of ${keys.join(', ')}.`, [...path, key]);
    }
  }
  return object;
}

/** A frozen copy of a list. One that is left out is empty. */
export function readList<T>(value: unknown, path: InputPath, read: Reader<T>): readonly T[] {
  if (value === undefined || value === null) return EMPTY;
  if (!Array.isArray(value))
    throw new PolicyError(`Expected a list, but got ${show(value)}. Put it in [ ].`, path);
  const items: T[] = [];
  for (let index = 0; index < value.length; index++) items.push(read(value[index], [...path, index]));
  return Object.freeze(items);
}

/** A list of names, each kept once. */
export function readNames(value: unknown, path: InputPath, read: Reader<string>): readonly string[] {
  const names = readList(value, path, read);
  return names.length < 2 ? names : Object.freeze([...new Set(names)]);
}

export function readOptional<T>(value: unknown, path: InputPath, read: Reader<T>): T | null {
  return value === undefined || value === null ? null : read(value, path);
}

export function readChoice<T>(value: unknown, path: InputPath, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new PolicyError(`Expected one of ${choices.join(', ')}, but got ${show(value)}.`, path);
}

export function readText(value: unknown, path: InputPath): string {
  if (typeof value === 'string') return value;
  throw new PolicyError(`Expected a string, but got ${show(value)}.`, path);
}

function textMatching(pattern: RegExp, kind: string, advice: string): Reader<string> {
  return (value, path) => {
    const text = readText(value, path);
    if (pattern.test(text)) return text;
    throw new PolicyError(`${show(text)} is not a valid ${kind}. ${advice}`, path);
  };
}

const NAME = /^[\p{L}\p{M}\p{Nd}_.:-]{1,100}$/u;
const NAME_ADVICE = 'Use 1 to 100 letters, digits and _ - . :';

export const readRoleName = textMatching(NAME, 'role name', NAME_ADVICE);
export const readLevel = textMatching(NAME, 'level', NAME_ADVICE);
export const readPermission = textMatching(
  /^(?=.{1,190}$)[^\s\p{Cc}\p{Cs},;|*]*\*?$/u,
  'permission',
  'Use 1 to 190 characters with no whitespace, comma, semicolon or |, and * only at the end.',
);
export const readScopeId = textMatching(
  /^[^\p{Cc}\p{Cs}]{1,255}$/u,
  'id',
  'Use 1 to 255 characters with no control characters, or leave it out.',
);
