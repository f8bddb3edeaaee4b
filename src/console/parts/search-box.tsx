import { Autocomplete, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { useAddress } from '../state/use-address.js';

interface Props {
  /** The address's parameter that holds the text. */
  readonly name: string;
  readonly label: string;
  readonly placeholder?: string;
  readonly suggestions?: readonly string[];
  readonly wide?: boolean;
}

/** A text filter. It reaches the address once typing pauses. */
export function SearchBox({ name, suggestions, wide, ...props }: Props): ReactNode {
  const address = useAddress();
  const [typed, setTyped] = useState<string | null>(null);
  // A box can be replaced while its page loads, and what was typed must outlast that. It must not reopen a page.
  const commit = useDebouncedCallback(
    (text: string, page: string) => {
      if (page === location.pathname) address.filter({ [name]: text });
      setTyped(null);
    },
    { delay: 200, flushOnUnmount: true },
  );
  function type(text: string): void {
    setTyped(text);
    commit(text, location.pathname);
  }
  const shared = { ...props, value: typed ?? address.get(name) ?? '', className: wide ? 'wide' : undefined };
  if (suggestions) return <Autocomplete {...shared} data={suggestions} limit={30} onChange={type} />;
  return (
    <TextInput
      {...shared}
      type="search"
      leftSection={wide && <IconSearch size={16} aria-hidden />}
      onChange={(event) => type(event.target.value)}
    />
  );
}
