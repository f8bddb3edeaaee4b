import { RULE_KEYS } from './check-arguments.js';
import { normalizeKey } from './normalize-key.js';
import { type InputPath, PolicyError } from './policy-error.js';
import {
  readChoice,
  readLevel,
  readNames,
  readObject,
  readOptional,
  readPermission,
  readRoleName,
  readScopeId,
  readText,
} from './read-input.js';
import type { Audience, Rule, RuleType } from './types.js';

const TYPES: readonly RuleType[] = ['PAGE', 'ACTION', 'FIELD'];
const AUDIENCES: readonly Audience[] = ['ANYONE', 'MEMBERS', 'GUESTS', 'NOBODY'];

/** Checks the shape of one rule and fills in its defaults. `createPolicy` checks what it refers to. */
export function normalizeRule(input: unknown, path: InputPath = []): Rule {
  const given = readObject(input, path, RULE_KEYS);
  const type = readChoice(given.type, [...path, 'type'], TYPES);
  const rule: Rule = {
    type,
    key: normalizeKey(type, given.key, [...path, 'key']),
    audience: readChoice(given.audience ?? 'MEMBERS', [...path, 'audience'], AUDIENCES),
    roles: readNames(given.roles, [...path, 'roles'], readRoleName),
    permissions: readNames(given.permissions, [...path, 'permissions'], readPermission),
    minLevel: readOptional(given.minLevel, [...path, 'minLevel'], readLevel),
    clientId: readOptional(given.clientId, [...path, 'clientId'], readScopeId),
    userId: readOptional(given.userId, [...path, 'userId'], readScopeId),
    configurable: readChoice(given.configurable ?? true, [...path, 'configurable'], [true, false]),
    value: readOptional(given.value, [...path, 'value'], readText),
  };
  if (rule.clientId !== null && rule.userId !== null) {
    throw new PolicyError('A rule has at most one scope. Remove either clientId or userId.', [
      ...path,
      'userId',
    ]);
  }
  if (
    rule.audience === 'GUESTS' &&
    (rule.roles.length > 0 || rule.permissions.length > 0 || rule.minLevel !== null)
  ) {
    throw new PolicyError(
      'No one can meet this rule: a guest has no roles, permissions or level. Remove those, or use MEMBERS or NOBODY.',
      [...path, 'audience'],
    );
  }
  return Object.freeze(rule);
}
