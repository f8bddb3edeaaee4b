import { createPolicy } from '../policy/index.js';
import type { Policy } from '../policy/types.js';
import { permissionsOf } from '../policy/asked-permissions.js';

/** A grant that opens nothing that Fieldwarden knows of. Code may still ask for it, so it is no error. */
interface PermissionHint {
  readonly permission: string;
  /** The known permission that is at most two slips of the hand away. */
  readonly suggestion: string | null;
  readonly message: string;
}

/** The built-in API asks for these, also when it is not merged into the schema. */
const BUILT_IN = ['users:read', 'users:write', 'members:read', 'members:write'];
const MAX_HINTS = 20;

/** Hints for the first 20 of `granted` that no directive, rule or role mentions. */
export function permissionHints(
  granted: Iterable<string>,
  inSchema: readonly string[],
  { roles, rules }: Pick<Policy, 'roles' | 'rules'>,
): PermissionHint[] {
  const mentioned = [
    ...inSchema,
    ...rules.flatMap(permissionsOf),
    ...roles.flatMap((role) => role.permissions),
  ];
  const hints: PermissionHint[] = [];
  for (const [permission, suggestion] of unmentioned(granted, mentioned)) {
    const advice = suggestion === null ? 'Check its spelling.' : `Did you mean ${suggestion}?`;
    hints.push({
      permission,
      suggestion,
      message: `No directive, rule or role mentions ${permission}. ${advice}`,
    });
    if (hints.length === MAX_HINTS) break;
  }
  return hints;
}

/** A role may hold a permission that only code asks for, so only what looks like a slip is worth a warning. */
export function misspeltInRoles(
  granted: Iterable<string>,
  inSchema: readonly string[],
  rules: Policy['rules'],
): string[] {
  return [...unmentioned(granted, [...inSchema, ...rules.flatMap(permissionsOf)])]
    .flatMap(([permission, suggestion]) =>
      suggestion === null ? [] : `No directive or rule asks for ${permission}. Did you mean ${suggestion}?`,
    )
    .slice(0, MAX_HINTS);
}

/** Each grant that is not mentioned, with the nearest that is. A wildcard counts as mentioned if it covers one. */
function* unmentioned(
  granted: Iterable<string>,
  mentioned: readonly string[],
): Generator<[string, string | null]> {
  const names = new Set([...mentioned, ...BUILT_IN]);
  const known = [...names];
  for (const grant of new Set(granted)) {
    if (names.has(grant) || coversAny(grant, known)) continue;
    yield [grant, nearest(grant, grant.endsWith('*') ? known.flatMap(wildcardsOver) : known)];
  }
}

function coversAny(grant: string, known: readonly string[]): boolean {
  // A * anywhere but at the end is refused when it is granted.
  if (grant.indexOf('*') !== grant.length - 1 || grant === '') return false;
  const holder = createPolicy({}).viewer({ id: 'holder', permissions: [grant] });
  return known.some((permission) => !permission.includes('*') && holder.hasPermission(permission));
}

/** For `a:b:c`, these are `a:*` and `a:b:*`. */
function wildcardsOver(permission: string): string[] {
  return [...permission.matchAll(/[:./]/g)].map(({ index }) => `${permission.slice(0, index + 1)}*`);
}

function nearest(written: string, known: readonly string[]): string | null {
  let best: string | null = null;
  // In a short name, two slips make another word.
  let limit = Math.min(2, Math.floor(written.length / 4));
  for (const name of known) {
    if (Math.abs(name.length - written.length) > limit) continue;
    while (limit >= 0 && isWithinSlips(written.toLowerCase(), name.toLowerCase(), limit)) {
      best = name;
      limit--;
    }
  }
  return best;
}

/** A slip adds, drops or changes a letter, or swaps two. */
function isWithinSlips(a: string, b: string, slips: number): boolean {
  if (a === b) return true;
  if (slips === 0) return false;
  let start = 0;
  while (a[start] === b[start]) start++;
  const rest = (inA: number, inB: number): boolean =>
    isWithinSlips(a.slice(start + inA), b.slice(start + inB), slips - 1);
  const isSwap = a[start] === b[start + 1] && a[start + 1] === b[start];
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (isSwap && rest(2, 2));
}
