import { Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useState, type ReactNode } from 'react';
import type { Person } from '../state/types.js';
import { useAsk } from '../state/use-api.js';

interface Props {
  readonly label: string;
  readonly className?: string;
  readonly disabled?: boolean;
  readonly required?: boolean;
  readonly value: string | null;
  readonly onChange: (id: string | null) => void;
}

const labelOf = ({ id, email }: Person): string => email ?? id;

/** Finds a stored user by address or name. */
export function UserPicker(props: Props): ReactNode {
  const { value } = props;
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const found = useAsk<{ users: { nodes: Person[] } }>(
    'query ($search: String) { users(search: $search, first: 10) { nodes { id email name } } }',
    { search },
    { keep: true },
  );
  const chosen = useAsk<{ user: Person | null }>(
    'query ($id: ID!) { user(id: $id) { id email name } }',
    { id: value },
    { enabled: value !== null },
  );
  const people = found.data?.users.nodes ?? [];
  const unlisted = value !== null && !people.some(({ id }) => id === value) && !chosen.isPending;
  const options = [
    ...(unlisted ? [chosen.data?.user ?? { id: value, email: null, name: null }] : []),
    ...people,
  ];
  return (
    <Select
      {...props}
      data={options.map((person) => ({ value: person.id, label: labelOf(person) }))}
      placeholder="Email or name"
      searchable
      clearable
      onSearchChange={setTyped}
      filter={(all) => all.options}
      nothingFoundMessage={found.error?.message ?? 'No such user'}
    />
  );
}
