import { Badge } from '@mantine/core';
import type { ReactNode } from 'react';

export function Verdict({
  yes,
  words = ['Allowed', 'Denied'],
}: {
  yes: boolean;
  words?: readonly [string, string];
}): ReactNode {
  return (
    <Badge color={yes ? 'teal' : 'red'} miw="max-content">
      {words[yes ? 0 : 1]}
    </Badge>
  );
}
