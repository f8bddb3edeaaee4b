import { Group, Paper, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';

interface Props {
  readonly title: string;
  readonly about?: ReactNode;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Page({ title, about, actions, children }: Props): ReactNode {
  useDocumentTitle(`${title} · Fieldwarden`);
  return (
    <Stack gap="md">
      <Heading order={1} title={title} about={about} actions={actions} />
      {children}
    </Stack>
  );
}

/** A titled part of a page. */
export function Card({ children, ...heading }: Props): ReactNode {
  return (
    <Paper component="section" p="md" aria-label={heading.title}>
      <Stack gap="sm">
        <Heading order={2} {...heading} />
        {children}
      </Stack>
    </Paper>
  );
}

function Heading({ order, title, about, actions }: Omit<Props, 'children'> & { order: 1 | 2 }): ReactNode {
  return (
    <Group justify="space-between" align="flex-start" gap="sm">
      <div style={{ flex: '1 1 14rem' }}>
        <Title order={order}>{title}</Title>
        {about && (
          <Text c="dimmed" size="sm" component="div">
            {about}
          </Text>
        )}
      </div>
      {actions && <Group gap="xs">{actions}</Group>}
    </Group>
  );
}
