import { Select } from '@mantine/core';
import type { ReactNode } from 'react';
import type { RuleType } from '../state/types.js';
import { TYPE_OPTIONS } from './rule-types.js';

interface Choice<Value> {
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

/** Picks what a question is about: a page, an action or a field. */
export function KindSelect({ value, onChange }: Choice<RuleType>): ReactNode {
  return (
    <Select
      label="Kind"
      style={{ flex: '0 0 7rem' }}
      data={TYPE_OPTIONS}
      allowDeselect={false}
      value={value}
      onChange={(next) => onChange(next ?? value)}
    />
  );
}

/** Narrows a list to one type of rule. Null is any. */
export function TypeFilter({ value, onChange }: Choice<RuleType | null>): ReactNode {
  return (
    <Select label="Type" placeholder="Any" data={TYPE_OPTIONS} clearable value={value} onChange={onChange} />
  );
}
