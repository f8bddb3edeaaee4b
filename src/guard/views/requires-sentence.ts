import type { DeclaredCondition, DeclaredRequirement } from '../compile/compiled-schema.js';
import { describeRequirement } from '../compile/describe-requirement.js';

/** What a view adds to the description of a guarded type, field or input. It is the same for every viewer. */
export function requiresSentence(
  requirements: readonly DeclaredRequirement[] = [],
  conditions: readonly DeclaredCondition[] = [],
): string | undefined {
  if (requirements.length === 0) return undefined;
  const needs = new Set([
    ...requirements.flatMap(
      ({ requirement, condition }) => condition?.phrase ?? describeRequirement(requirement),
    ),
    ...conditions.map(({ phrase }) => phrase),
  ]);
  // Only a condition may be met by a guest too.
  const implied = requirements.some(({ requirement }) =>
    describeRequirement(requirement).some((part) => part !== 'a signed-in user'),
  );
  if (implied || conditions.some(({ unmet }) => unmet.owner)) needs.delete('a signed-in user');
  return `Requires ${[...needs].join(' and ')}.`;
}
