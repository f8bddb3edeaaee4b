import { compilePolicy } from '../policy/compile-policy.js';
import type { Snapshot } from '../policy/snapshot.js';
import type { Rule, RuleType, Viewer } from '../policy/types.js';
import type { AccessQuestions, AccessRequirement, AccessViewer, AllowedPage } from './types.js';

const DEFAULTS = {
  audience: 'MEMBERS',
  roles: [],
  permissions: [],
  minLevel: null,
  clientId: null,
  userId: null,
  configurable: true,
  value: null,
};
const PARTS = ['roles', 'permissions', 'minLevel', 'audience', 'page', 'action', 'field'];

/** The engine's own viewer, under a policy that holds just the snapshot's rules. */
export function engineOf({ rules, levels, user }: Snapshot): Viewer {
  return compilePolicy(
    [],
    rules.map((rule) => ({ ...DEFAULTS, ...rule }) as Rule),
    levels,
  ).viewer(user);
}

/** The type of a field, an argument or an input field: empty for a leaf, and undefined if it may not be used. */
export function typeOfPart(schema: Snapshot['schema'], type: string, part: string): string | undefined {
  const parts = schema && Object.hasOwn(schema.types, type) ? schema.types[type] : undefined;
  return parts && Object.hasOwn(parts, part) ? parts[part] : undefined;
}

export function viewerOf(snapshot: Snapshot | null, status: AccessViewer['status'] = 'ready'): AccessViewer {
  const engine = snapshot && engineOf(snapshot);
  const granted = (type: RuleType): Rule[] => engine?.rules(type).filter((rule) => !engine.unmet(rule)) ?? [];

  function allows(type: RuleType, key: unknown): boolean {
    if (typeof key !== 'string') return false;
    if (type !== 'FIELD') return engine?.allows(type, key) === true;
    const dot = key.indexOf('.');
    return dot > 0 && typeOfPart(snapshot?.schema, key.slice(0, dot), key.slice(dot + 1)) !== undefined;
  }

  function meets(requirement: AccessRequirement): boolean {
    const given = Object.entries<string | readonly string[] | undefined>({ ...requirement });
    const [unknown] = given.find(([part]) => !PARTS.includes(part)) ?? [];
    if (unknown) throw new TypeError(`A requirement has no "${unknown}". Use ${PARTS.join(', ')}.`);
    // A value that has not loaded yet must not ask for nothing.
    if (!engine || given.some(([, value]) => !value?.length)) return false;
    const { page, action, field, ...held } = requirement;
    const asked = Object.entries({ PAGE: page, ACTION: action, FIELD: field }).filter(([, key]) => key);
    return (
      asked.every(([type, key]) => allows(type as RuleType, key)) &&
      !engine.unmet({ audience: asked.length > 0 ? 'ANYONE' : 'MEMBERS', ...held })
    );
  }

  // `/admin` sorts before `/admin/*`, so the rule for the page itself gives the label if it has one.
  const pages = new Map<string, AllowedPage>();
  for (const { key, value } of granted('PAGE')) {
    const path = key.replace(/\/\*$/, '') || '/';
    if (allows('PAGE', path) && pages.get(path)?.value == null) pages.set(path, { key, path, value });
  }

  return {
    status,
    snapshot,
    user: snapshot?.user ?? null,
    levels: snapshot?.levels ?? [],
    pages: [...pages.values()],
    actions: granted('ACTION').map(({ key, value }) => ({ key, value })),
    hasRole: (role) => engine?.hasRole(role) === true,
    hasPermission: (permission) => engine?.hasPermission(permission) === true,
    hasLevel: (min) => engine?.hasLevel(min) === true,
    allows,
    canUse: (field) => allows('FIELD', field),
    meets,
  };
}

/** Puts each question to whichever viewer is current when it is asked. */
export function askingCurrent(current: () => AccessViewer): AccessQuestions {
  return {
    hasRole: (role) => current().hasRole(role),
    hasPermission: (permission) => current().hasPermission(permission),
    hasLevel: (min) => current().hasLevel(min),
    allows: (type, key) => current().allows(type, key),
    canUse: (field) => current().canUse(field),
    meets: (requirement) => current().meets(requirement),
  };
}
