import { Stack, Table, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Rows } from './listing.js';
import { Names } from './names.js';

const isEmpty = (value: unknown): boolean => value == null || (Array.isArray(value) && value.length === 0);

/** The names of the parts that differ. */
export function differingParts(before: object | null, after: object | null): string[] {
  const [was, is] = [{ ...before }, { ...after }] as [Record<string, unknown>, Record<string, unknown>];
  const text = (value: unknown): string =>
    isEmpty(value) ? '' : JSON.stringify(Array.isArray(value) ? value.toSorted() : value);
  return Object.keys({ ...was, ...is }).filter(
    (part) => part !== 'version' && text(was[part]) !== text(is[part]),
  );
}

/** Two versions of a user, a role or a rule, side by side. In a list, what came and went is coloured. */
export function Differences({ before, after }: { before: object | null; after: object | null }): ReactNode {
  const [was, is] = [{ ...before }, { ...after }] as [Record<string, unknown>, Record<string, unknown>];
  return (
    <Rows label="Before and after" columns={['Part', 'Before', 'After']} width={0}>
      {differingParts(before, after).map((part) => (
        <Table.Tr key={part}>
          <Table.Th fw={500} w="20%">
            {part}
          </Table.Th>
          <Table.Td w="40%">
            <Value value={was[part]} other={is[part]} color="red" />
          </Table.Td>
          <Table.Td w="40%">
            <Value value={is[part]} other={was[part]} color="teal" />
          </Table.Td>
        </Table.Tr>
      ))}
    </Rows>
  );
}

function Value({ value, other, color }: { value: unknown; other: unknown; color: string }): ReactNode {
  if (isEmpty(value))
    return (
      <Text size="sm" c="dimmed">
        None
      </Text>
    );
  if (!Array.isArray(value)) return typeof value === 'string' ? value : JSON.stringify(value);
  const kept = new Set<unknown>(Array.isArray(other) ? other : []);
  const own = value.filter((item) => !kept.has(item)).map(String);
  const same = value.filter((item) => kept.has(item)).map(String);
  return (
    <Stack gap={4}>
      {own.length > 0 && <Names names={own} color={color} />}
      {same.length > 0 && <Names names={same} color="gray" most={4} />}
    </Stack>
  );
}
