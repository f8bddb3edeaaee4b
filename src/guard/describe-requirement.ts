import type { Requirement } from '../policy/types.js';

const AUDIENCES = {
  ANYONE: [],
  MEMBERS: ['a signed-in user'],
  GUESTS: ['a guest'],
  NOBODY: ['a right that nobody has'],
};

/** A requirement, or its unmet parts, as phrases that can follow "requires". */
export function describeRequirement({ audience, roles, permissions, minLevel }: Requirement): string[] {
  const parts = [
    ...(roles?.length ? [`the role ${roles.join(' or ')}`] : []),
    ...(permissions ?? []).map((permission) => `the permission ${permission}`),
    ...(minLevel ? [`level ${minLevel} or higher`] : []),
  ];
  // Only a signed-in user has roles, permissions or a level, so that goes without saying.
  if (!audience || (audience === 'MEMBERS' && parts.length > 0)) return parts;
  return [...AUDIENCES[audience], ...parts];
}
