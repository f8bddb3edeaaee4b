import { Autocomplete, Button, Group } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { RuleType } from '../state/types.js';
import { useAddress } from '../state/use-address.js';
import { useKeySuggestions } from '../parts/key-suggestions.js';
import { Card } from '../parts/page.js';
import { KindSelect } from '../rules/type-selects.js';

/** Asks about anything, since what is denied is missing from the schema on show. */
export function AskWhy(): ReactNode {
  const { set } = useAddress();
  const [type, setType] = useState<RuleType>('FIELD');
  const [key, setKey] = useState('');
  const suggestions = useKeySuggestions(type, false);
  return (
    <Card
      title="Explain a decision"
      about="Any field, argument, page or action, also one that they cannot see."
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          set({ why: key.trim(), whyType: type });
        }}
      >
        <Group className="filters" gap="sm" align="flex-end">
          <KindSelect value={type} onChange={setType} />
          <Autocomplete
            label="Name"
            data={suggestions}
            limit={30}
            required
            withAsterisk={false}
            value={key}
            onChange={setKey}
          />
          <Button type="submit" variant="default" style={{ flex: 'none' }}>
            Explain
          </Button>
        </Group>
      </form>
    </Card>
  );
}
