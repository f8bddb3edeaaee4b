import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAddress } from '../state/use-address.js';
import { Explanation } from '../parts/explanation.js';
import { useKeySuggestions } from '../parts/key-suggestions.js';
import { Card } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { SubjectPicker, useSubject } from '../parts/subject.js';
import { asRuleType, RULE_TYPES } from './rule-types.js';
import { KindSelect } from './type-selects.js';

export function TryBox(): ReactNode {
  const { get, set } = useAddress();
  const subject = useSubject();
  const type = asRuleType(get('tryType')) ?? 'PAGE';
  const key = get('try');
  const suggestions = useKeySuggestions(type, false);
  return (
    <Card title="Try a path or key">
      <Group className="filters" gap="sm" align="flex-start">
        <KindSelect value={type} onChange={(tryType) => set({ tryType })} />
        <SearchBox
          name="try"
          label="Path or key"
          placeholder={RULE_TYPES[type].example.replace('*', 'users')}
          suggestions={suggestions}
          wide
        />
        <SubjectPicker />
      </Group>
      {key !== null && subject && <Explanation type={type} target={key} subject={subject} />}
    </Card>
  );
}
