import { Alert, Button, Center, Loader, Skeleton, Stack, Text } from '@mantine/core';
import { IconAlertTriangle } from '@tabler/icons-react';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';

export function Failure({ error, retry }: { error: Error | null; retry?: () => unknown }): ReactNode {
  if (!error) return null;
  return (
    <Alert color="red" icon={<IconAlertTriangle aria-hidden />}>
      <Text size="sm">{error.message}</Text>
      {retry && (
        <Button variant="default" size="xs" mt="xs" onClick={() => void retry()}>
          Try again
        </Button>
      )}
    </Alert>
  );
}

/** Fills the screen until there is something to build a page from. */
export function Waiting({ error, retry }: { error: Error | null; retry: () => unknown }): ReactNode {
  return (
    <Center component="main" h="100dvh">
      {error ? <Failure error={error} retry={retry} /> : <Loader role="status" aria-label="Loading" />}
    </Center>
  );
}

export function Nothing({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <Stack gap={4} py="xl" px="md" ta="center">
      <Text fw={600}>{title}</Text>
      {children && (
        <Text c="dimmed" size="sm">
          {children}
        </Text>
      )}
    </Stack>
  );
}

/** Shows an answer once it is there. If reading it again fails, it stays under the error, with any form in it. */
export function Loaded<Data>({
  answer,
  children,
}: {
  answer: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  return (
    <>
      <Failure error={answer.error} retry={answer.refetch} />
      {answer.data !== undefined && children(answer.data)}
      {answer.isPending && (
        <Stack gap="xs" role="status" aria-label="Loading">
          {[1, 2, 3, 4].map((row) => (
            <Skeleton key={row} height={34} />
          ))}
        </Stack>
      )}
    </>
  );
}
