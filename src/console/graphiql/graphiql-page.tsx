import { Paper, useComputedColorScheme, VisuallyHidden } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { ReactNode } from 'react';

export function GraphiqlPage(): ReactNode {
  useDocumentTitle('GraphiQL · Fieldwarden');
  const scheme = useComputedColorScheme('light', { getInitialValueInEffect: false });
  return (
    <Paper
      h="calc(100dvh - var(--app-shell-header-height) - 2 * var(--app-shell-padding))"
      style={{ overflow: 'hidden' }}
    >
      <VisuallyHidden component="h1">GraphiQL</VisuallyHidden>
      <iframe
        key={scheme}
        title="GraphiQL"
        src={`/console/graphiql.html?theme=${scheme}`}
        width="100%"
        height="100%"
        style={{ border: 0 }}
      />
    </Paper>
  );
}
