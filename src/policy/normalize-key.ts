import { pathReadings } from './path-readings.js';
import { type InputPath, PolicyError } from './policy-error.js';
import { readText, show } from './read-input.js';
import { FIELD_KEY, MAX_KEY_LENGTH } from './rule-table.js';
import type { RuleType } from './types.js';

/** Checks a rule's key and returns the one spelling under which it is stored and matched. */
export function normalizeKey(type: RuleType, input: unknown, path: InputPath): string {
  const written = readText(input, path);
  const refuse = (advice: string): never => {
    throw new PolicyError(`${show(written)} is not a valid ${type} key. ${advice}`, path);
  };
  if (/[\p{Cc}\p{Cs}]/u.test(written)) refuse('Remove its control characters and broken Unicode.');
  const key = type === 'PAGE' ? normalizePageKey(written, refuse) : written;
  if (key.length > MAX_KEY_LENGTH) refuse(`Use at most ${MAX_KEY_LENGTH} characters.`);
  if (type === 'FIELD' && !FIELD_KEY.test(key)) refuse('Write Type.field or Type.*.');
  if (type === 'ACTION' && !/^([^\s.*]+\.)*([^\s.*]+|\*)$/.test(key)) {
    refuse(
      'Write names joined by dots, with no whitespace, and * only as the last one: report.export, report.* or *.',
    );
  }
  return key;
}

function normalizePageKey(written: string, refuse: (advice: string) => never): string {
  // Dropping a query would make the rule cover more than its author wrote.
  if (/[?#]/.test(written)) refuse('A rule covers a whole path, so remove the query or fragment.');
  const wildcard = /\/\*\/?$/.exec(written);
  const base = wildcard ? written.slice(0, wildcard.index + 1) : written;
  if (base.includes('*')) refuse('Use * only as the whole last segment, as in /admin/*.');
  const readings = pathReadings(base);
  if (typeof readings === 'string') return refuse(`It ${readings}. Write a path such as /admin or /admin/*.`);
  const [path, other] = readings;
  if (path === undefined || other !== undefined) {
    return refuse(
      `It can be read as ${readings.map(show).join(' or ')}. Write it with plain slashes, encoded once.`,
    );
  }
  return wildcard ? `${path === '/' ? '' : path}/*` : path;
}
