import { Button, Paper } from '@mantine/core';
import { useVirtualizer } from '@tanstack/react-virtual';
import { parse } from 'graphql/language';
import { useMemo, useRef, type ReactNode } from 'react';
import { useAddress } from '../state/use-address.js';
import { contains, counted } from '../parts/format.js';
import { Card } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Nothing } from '../parts/states.js';

const LINE = 20;
const ROOTS_LAST_FIRST = ['Subscription', 'Mutation', 'Query'];

function download(sdl: string): void {
  const href = URL.createObjectURL(new Blob([sdl]));
  Object.assign(document.createElement('a'), { href, download: 'schema.graphql' }).click();
  URL.revokeObjectURL(href);
}

/** A schema as SDL. It may run to 60,000 lines, so only those in sight are drawn. */
export function SchemaText({ sdl }: { sdl: string }): ReactNode {
  const search = useAddress().get('search');
  const definitions = useMemo(
    () =>
      parse(sdl)
        .definitions.map((node) => {
          const name = 'name' in node ? (node.name?.value ?? '') : '';
          const fields =
            'fields' in node ? (node.fields ?? []).map((field) => `${name}.${field.name.value}`) : [];
          return {
            names: [name, ...fields].join(' '),
            rank: ROOTS_LAST_FIRST.indexOf(name),
            lines: `${sdl.slice(node.loc?.start, node.loc?.end)}\n`.split('\n'),
          };
        })
        .sort((a, b) => b.rank - a.rank),
    [sdl],
  );
  const lines = useMemo(
    () => definitions.filter(({ names }) => contains(names, search)).flatMap((each) => each.lines),
    [definitions, search],
  );
  return (
    <Card
      title="Schema"
      about={`${counted(definitions.length, 'definition')}, as introspection shows them.`}
      actions={
        <Button variant="default" size="xs" onClick={() => download(sdl)}>
          Download SDL
        </Button>
      }
    >
      <SearchBox name="search" label="Find a type or field" wide />
      {lines.length === 0 ? (
        <Nothing title="Nothing by that name is in their schema" />
      ) : (
        <Lines key={search} lines={lines} />
      )}
    </Card>
  );
}

function Lines({ lines }: { lines: readonly string[] }): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const down = useVirtualizer({
    getScrollElement: () => scroller.current,
    count: lines.length,
    estimateSize: () => LINE,
    overscan: 20,
  });
  return (
    <Paper ref={scroller} className="lines key" p="sm" tabIndex={0} role="group" aria-label="Schema text">
      <div style={{ position: 'relative', height: down.getTotalSize() }}>
        {down.getVirtualItems().map(({ index, start }) => (
          <div key={index} style={{ position: 'absolute', top: start, height: LINE }}>
            {lines[index]}
          </div>
        ))}
      </div>
    </Paper>
  );
}
