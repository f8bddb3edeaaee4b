import type { RuleType } from '../state/types.js';

export const RULE_TYPES: Record<RuleType, { label: string; example: string; about: string }> = {
  PAGE: {
    label: 'Page',
    example: '/admin/*',
    about: 'The most specific key decides. With no rule, a page is denied.',
  },
  ACTION: {
    label: 'Action',
    example: 'report.export',
    about: 'The most specific key decides. With no rule, an action is denied.',
  },
  FIELD: {
    label: 'Field',
    example: 'Post.body',
    about: 'It must hold as well as the directives, so it can only tighten.',
  },
};

export const TYPE_OPTIONS = Object.entries(RULE_TYPES).map(([value, { label }]) => ({
  value: value as RuleType,
  label,
}));

export function asRuleType(text: string | null): RuleType | null {
  return TYPE_OPTIONS.find(({ value }) => value === text)?.value ?? null;
}
