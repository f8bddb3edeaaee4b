import { idText } from './id-text.js';
import { PolicyError } from './policy-error.js';

/** The keys of a rule, which is also a requirement. */
export const RULE_KEYS: readonly string[] = [
  'audience',
  'roles',
  'permissions',
  'minLevel',
  'type',
  'key',
  'clientId',
  'userId',
  'configurable',
  'value',
];

const FACTS = ['subject', 'attributes', 'memberships'];

const MISSPELLINGS = [
  ['role', 'roles'],
  ['permission', 'permissions'],
  ['clientID', 'clientId'],
  ['client_id', 'clientId'],
] as const;

/** Refuses what `policy.viewer` cannot make a user of. */
export function checkViewer(user: unknown, facts: unknown): void {
  checkUser(user);
  checkFacts(facts);
}

/** Refuses a malformed user. Other properties are ignored, so that an application can pass its own record. */
function checkUser(input: unknown): void {
  const user = asRecord(input, 'Pass a user such as { id, roles }, or null for a guest.');
  if (
    typeof user.id === 'number'
      ? !Number.isSafeInteger(user.id)
      : user.id instanceof Date || ArrayBuffer.isView(user.id) || !idText(user.id)
  ) {
    throw new PolicyError(
      'Give the user a non-empty string, an integer or an ObjectId as id, or pass null for a guest.',
      ['id'],
    );
  }
  for (const [wrong, right] of MISSPELLINGS) {
    if (wrong in user && !(right in user)) throw new PolicyError(`Write ${right}, not ${wrong}.`, [wrong]);
  }
  checkList(user.roles, 'roles');
  checkList(user.permissions, 'permissions');
  checkText(user.level, 'level');
  checkText(user.clientId, 'clientId');
  (user.permissions as string[] | null | undefined)?.forEach((grant, index) => {
    if (grant.slice(0, -1).includes('*'))
      throw new PolicyError('Use * only at the end.', ['permissions', index]);
  });
}

/** Refuses malformed facts, since a misspelt one would otherwise be missing without a word. */
function checkFacts(input: unknown): void {
  // `users.map(policy.viewer)` passes an index.
  if (input === undefined || input === null || typeof input === 'number') return;
  const facts = asRecord(input, 'Pass facts such as { subject }, or leave them out.');
  if ('then' in facts) throw new PolicyError('Await the facts before you pass them.');
  for (const key in facts) {
    // Only the server gives `key`, so the message leaves it out.
    if (key !== 'key' && !FACTS.includes(key))
      throw new PolicyError(`The facts are ${FACTS.join(', ')}.`, [key]);
  }
  if (facts.key !== undefined && facts.key !== null) {
    const key = asRecord(facts.key, 'Give the key as { roles, permissions, readOnly }.');
    checkList(key.roles, 'roles');
    checkList(key.permissions, 'permissions');
  }
  checkText(facts.subject, 'subject');
  if (facts.subject === '') throw new PolicyError('Give a non-empty string, or leave it out.', ['subject']);
}

/** Refuses a malformed requirement, since a misspelt part would otherwise ask for nothing. */
export function checkRequirement(input: unknown): void {
  const requirement = asRecord(input, 'Pass a requirement such as { roles: ["EDITOR"] }.');
  for (const key in requirement) {
    if (!RULE_KEYS.includes(key) && key !== 'anyPermission')
      throw new PolicyError(
        'Use audience, roles, permissions or minLevel. For one of several permissions, use anyPermission.',
        [key],
      );
  }
  checkList(requirement.roles, 'roles');
  checkList(requirement.permissions, 'permissions');
  checkList(requirement.anyPermission, 'anyPermission');
}

function asRecord(value: unknown, advice: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw new PolicyError(advice);
  return value as Record<string, unknown>;
}

function checkList(value: unknown, key: string): void {
  if (value === undefined || value === null) return;
  if (!Array.isArray(value) || value.findIndex((item) => typeof item !== 'string') !== -1) {
    throw new PolicyError('Give a list of strings.', [key]);
  }
}

function checkText(value: unknown, key: string): void {
  if (typeof (value ?? '') !== 'string') throw new PolicyError('Give a string, or leave it out.', [key]);
}
