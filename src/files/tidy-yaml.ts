import { ambiguity, nameMatcher } from './name-matcher.js';
import type { Path, YamlFile } from './parse-yaml.js';

/** Corrects letter case and stray spaces in a value. What it does not recognise stays, for a check to refuse. */
export type Tidy = (value: unknown, path: Path, file: YamlFile) => unknown;

export const asIs: Tidy = (value) => value;
export const trimmed: Tidy = (value) => (typeof value === 'string' ? value.trim() : value);

export function oneOf(names: Iterable<string>): Tidy {
  const match = nameMatcher(names);
  return (value, path, file) => {
    if (typeof value !== 'string') return value;
    const found = match(value);
    if (typeof found === 'string') return found;
    if (found.length > 0) throw file.error(path, ambiguity(value, found));
    return value.trim();
  };
}

export function listOf(item: Tidy): Tidy {
  return (value, path, file) =>
    Array.isArray(value) ? value.map((each, index) => item(each, [...path, index], file)) : value;
}

export function objectOf(fields: Readonly<Record<string, Tidy>>): Tidy {
  const key = oneOf(Object.keys(fields));
  return (value, path, file) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    const tidied = new Map<string, unknown>();
    for (const [written, inner] of Object.entries(value)) {
      const name = String(key(written, path, file));
      if (tidied.has(name)) throw file.error([...path, written], `The key "${name}" is repeated. Keep one.`);
      tidied.set(name, Object.hasOwn(fields, name) ? fields[name]?.(inner, [...path, name], file) : inner);
    }
    return Object.fromEntries(tidied);
  };
}
