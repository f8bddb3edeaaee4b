import { Badge, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';

interface Props {
  readonly names: readonly string[] | null;
  readonly most?: number;
  readonly color?: string;
}

/** Roles or permissions, as labels. */
export function Names({ names, most = Infinity, color }: Props): ReactNode {
  if (!names?.length)
    return (
      <Text size="sm" c="dimmed">
        {names ? 'None' : 'Hidden'}
      </Text>
    );
  return (
    <Group gap={4}>
      {names.slice(0, most).map((name) => (
        <Badge key={name} color={color} maw="18rem" title={name}>
          {name}
        </Badge>
      ))}
      {names.length > most && (
        <Text size="xs" c="dimmed" className="unbroken">
          +{names.length - most} more
        </Text>
      )}
    </Group>
  );
}
