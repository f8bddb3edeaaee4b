import { Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Role } from '../state/types.js';
import { useAddress } from '../state/use-address.js';
import { counted } from '../parts/format.js';
import { layOutRoles, NODE, relatives } from './lay-out-roles.js';

/** More could not be read, and would take seconds to lay out. */
const MOST = { roles: 200, links: 400 };
const LONGEST_NAME = 15;

export function RoleGraph({
  roles,
  matches,
}: {
  roles: readonly Role[];
  matches: readonly Role[];
}): ReactNode {
  const drawn = relatives(roles, matches);
  if (drawn.length === 0)
    return (
      <Text size="sm" c="dimmed">
        None of these roles inherits another.
      </Text>
    );
  if (drawn.length > MOST.roles || drawn.flatMap(({ inherits }) => inherits).length > MOST.links)
    return (
      <Text size="sm" c="dimmed">
        {counted(drawn.length, 'role')} are too many to draw. Search for one to see its relatives.
      </Text>
    );
  return (
    <Drawn
      key={JSON.stringify(drawn.map(({ name, inherits, memberCount }) => [name, inherits, memberCount]))}
      roles={drawn}
    />
  );
}

/** Laid out once: its key changes with anything that it shows. */
function Drawn({ roles }: { roles: readonly Role[] }): ReactNode {
  const { to } = useAddress();
  const [{ width, height, nodes, edges }] = useState(() => layOutRoles(roles));
  return (
    <div style={{ overflow: 'auto', maxHeight: 420 }}>
      <svg
        className="graph"
        width={width}
        height={height}
        role="group"
        aria-label="Role hierarchy"
        style={{ display: 'block', margin: 'auto' }}
      >
        <marker id="arrow" viewBox="0 0 8 8" refX={8} refY={4} markerWidth={6} markerHeight={6} orient="auto">
          <path d="M0 0 8 4 0 8z" fill="var(--mantine-color-dimmed)" />
        </marker>
        {edges.map((points, index) => (
          <polyline
            key={index}
            points={points.map(({ x, y }) => `${x},${y}`).join(' ')}
            fill="none"
            stroke="var(--mantine-color-dimmed)"
            strokeWidth={1.3}
            strokeLinejoin="round"
            markerEnd="url(#arrow)"
          />
        ))}
        {nodes.map(({ x, y, role: { name, inherits, memberCount } }) => (
          <Link key={name} to={to({ edit: name })}>
            <title>{inherits.length > 0 ? `${name} inherits ${inherits.join(', ')}` : name}</title>
            <rect
              x={x - NODE.width / 2}
              y={y - NODE.height / 2}
              {...NODE}
              rx={8}
              fill="var(--mantine-primary-color-light)"
            />
            <text
              x={x}
              y={y - 3}
              textAnchor="middle"
              fontSize={13}
              fontWeight={600}
              fill="var(--mantine-primary-color-light-color)"
            >
              {name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name}
            </text>
            <text x={x} y={y + 14} textAnchor="middle" fontSize={12} fill="var(--mantine-color-text)">
              {counted(memberCount, 'member')}
            </text>
          </Link>
        ))}
      </svg>
    </div>
  );
}
