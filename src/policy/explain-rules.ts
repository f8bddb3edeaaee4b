import type { Check, Explanation, Rule, Unmet } from './types.js';

/** Names a rule, as in `PAGE rule /admin/* for client acme`. */
export function describeRule({ type, key, clientId, userId }: Rule): string {
  const scope = userId !== null ? ` for user ${userId}` : clientId !== null ? ` for client ${clientId}` : '';
  return `${type} rule ${key}${scope}`;
}

/** Puts into words what `judge` says about each of the rules that decide a key. */
export function explainRules(rules: readonly Rule[], judge: (rule: Rule) => Unmet | null): Explanation {
  const checks = rules.map((rule): Check => {
    const { audience, roles, permissions, minLevel } = rule;
    return {
      requirement: { audience, roles, permissions, minLevel },
      source: describeRule(rule),
      rule,
      unmet: judge(rule),
    };
  });
  const failures = checks.flatMap(({ source, unmet }) =>
    unmet ? [`${source} ${describeUnmet(unmet)}`] : [],
  );
  if (failures.length > 0) return { allowed: false, reason: `${failures.join('; ')}.`, checks };
  const sources = checks.map((check) => check.source).join(' and ');
  return {
    allowed: true,
    reason: sources ? `Allowed by ${sources}.` : 'No FIELD rule restricts this field.',
    checks,
  };
}

function describeUnmet({ audience, roles, permissions, minLevel }: Unmet): string {
  if (audience === 'NOBODY') return 'allows no one';
  if (audience === 'GUESTS') return 'is for guests only';
  const needs = [
    audience && 'a signed-in user',
    roles && `the role ${roles.join(' or ')}`,
    permissions && `the permission${permissions.length > 1 ? 's' : ''} ${permissions.join(', ')}`,
    minLevel && `the level ${minLevel} or higher`,
  ];
  return `needs ${needs.filter(Boolean).join(' and ')}`;
}
