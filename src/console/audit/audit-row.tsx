import { Anchor, Badge, Button, Table, Text } from '@mantine/core';
import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useAddress } from '../state/use-address.js';
import { Differences } from '../parts/differences.js';
import { timeOf } from '../parts/format.js';

export interface Entry {
  readonly id: string;
  readonly at: string;
  readonly actor: string;
  readonly action: string;
  readonly targetType: string;
  readonly targetId: string;
  readonly before: string | null;
  readonly after: string | null;
}

type Recorded = { readonly email?: string; readonly key?: string } | null;

export function AuditRow({ entry }: { entry: Entry }): ReactNode {
  const { get, set, to } = useAddress();
  const isOpen = get('open') === entry.id;
  const [before, after] = [entry.before, entry.after].map((text) => JSON.parse(text ?? 'null') as Recorded);
  const { email, key } = { ...before, ...after };
  const Chevron = isOpen ? IconChevronDown : IconChevronRight;
  return (
    <>
      <Table.Tr>
        <Table.Td className="unbroken">
          <time dateTime={entry.at}>{timeOf(entry.at)}</time>
        </Table.Td>
        <Table.Td>{entry.actor}</Table.Td>
        <Table.Td>
          <Badge color="gray" miw="max-content">
            {entry.action}
          </Badge>
        </Table.Td>
        <Table.Td>
          <Anchor component={Link} to={to({ target: entry.targetId, after: null })} size="sm">
            {email ?? key ?? entry.targetId}
          </Anchor>
          <Text size="xs" c="dimmed" tt="capitalize">
            {entry.targetType.toLowerCase()}
          </Text>
        </Table.Td>
        <Table.Td>
          <Button
            variant="default"
            size="compact-sm"
            miw="max-content"
            leftSection={<Chevron size={15} aria-hidden />}
            aria-expanded={isOpen}
            onClick={() => set({ open: isOpen ? null : entry.id })}
          >
            Before and after
          </Button>
        </Table.Td>
      </Table.Tr>
      {isOpen && (
        <Table.Tr bg="var(--page)">
          <Table.Td colSpan={5}>
            <Differences before={before ?? null} after={after ?? null} />
          </Table.Td>
        </Table.Tr>
      )}
    </>
  );
}
