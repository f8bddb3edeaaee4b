import { graphlib, layout } from '@dagrejs/dagre';
import type { Role } from '../state/types.js';

export const NODE = { width: 150, height: 48 };
/** Up to this many, roles that neither inherit nor are inherited are drawn too. */
const FEW = 8;

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly nodes: readonly (Point & { readonly role: Role })[];
  readonly edges: readonly (readonly Point[])[];
}

/** The roles to draw: the matches, all that they inherit, and all that inherit them. */
export function relatives(roles: readonly Role[], matches: readonly Role[]): Role[] {
  const parents = new Map(roles.map(({ name, inherits }) => [name, inherits]));
  const heirs = new Map<string, string[]>(roles.map(({ name }) => [name, []]));
  for (const { name, inherits } of roles) for (const parent of inherits) heirs.get(parent)?.push(name);
  function reach(links: ReadonlyMap<string, readonly string[]>): Set<string> {
    const reached = new Set(matches.map(({ name }) => name));
    for (const name of reached) for (const next of links.get(name) ?? []) reached.add(next);
    return reached;
  }
  const [above, below] = [reach(heirs), reach(parents)];
  const related = roles.filter(({ name }) => above.has(name) || below.has(name));
  return related.length <= FEW
    ? related
    : related.filter(({ name, inherits }) => inherits.length > 0 || heirs.get(name)?.length);
}

export function layOutRoles(roles: readonly Role[]): Drawing {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 14, ranksep: 48, marginx: 4, marginy: 4 });
  // Nodes are numbered, since the library keeps their names as keys of plain objects.
  const ids = new Map(roles.map(({ name }, index) => [name, `n${index}`]));
  for (const id of ids.values()) graph.setNode(id, { ...NODE });
  for (const [index, { inherits }] of roles.entries())
    for (const parent of inherits.flatMap((name) => ids.get(name) ?? []))
      graph.setEdge(`n${index}`, parent, {});
  layout(graph);
  const { width, height } = graph.graph() as { width: number; height: number };
  return {
    width,
    height,
    nodes: roles.map((role, index) => ({ ...(graph.node(`n${index}`) as Point), role })),
    edges: graph.edges().map((edge) => (graph.edge(edge) as { points: Point[] }).points),
  };
}
