// Which clients and users are worth comparing. Trying each user within each client for each holding is too slow.
import type { DeclaredRequirement } from '../guard/compile/compiled-schema.js';
import { graphOf, type InputPart } from '../guard/views/schema-graph.js';
import type { Condition } from '../policy/conditions/types.js';
import { partsOf } from '../policy/conditions/combine.js';
import type { Requirement, Rule, Viewer } from '../policy/types.js';
import { influenceFinder, overlaps, type Influence } from './influence.js';
import { compiledOf, type Setup } from './setup.js';

export interface Scope {
  readonly clientId: string | null;
  readonly userId: string | null;
}

export const UNSCOPED: Scope = { clientId: null, userId: null };

/** One viewer under the first setup and under the second. */
type ViewerPair = readonly [Viewer, Viewer];

/** What guards a part on one side. While `fixed` is the same on both, only a viewer's answers can differ. */
interface Guarding {
  readonly fixed: string;
  readonly requirements: readonly Requirement[];
  readonly conditions: readonly Condition[];
  readonly scope: Scope;
  readonly influence: () => Influence;
}

/** Returns the function that lists the scopes in which some viewers may gain or lose what they do in no simpler one. */
export function scopeFinder(before: Setup, after: Setup): (viewers: readonly ViewerPair[]) => Scope[] {
  const setups = [before, after] as const;
  const finder = influenceFinder(setups);
  const [old, now] = [guardingsOf(before, finder), guardingsOf(after, finder)];
  const levels = setups.map((setup) => compiledOf(setup).levels);

  const certain: Guarding[] = [];
  /** Parts that ask the same are asked once. */
  const alike = new Map<string, { sides: readonly Guarding[]; parts: Guarding[] }>();
  for (const key of new Set([...old.keys(), ...now.keys()])) {
    const sides = [old.get(key), now.get(key)].filter((side) => side !== undefined);
    const [first, second] = sides;
    if (!first) continue;
    if (first.fixed !== second?.fixed) certain.push(first);
    else {
      const asked = JSON.stringify(sides.map(({ requirements, conditions }) => [requirements, conditions]));
      if (!alike.get(asked)?.parts.push(first)) alike.set(asked, { sides, parts: [first] });
    }
  }
  const questions = [...alike.values()].map(({ sides, parts }) => {
    const tests = (sides[0]?.conditions ?? []).flatMap(partsOf).filter((part) => 'requirement' in part);
    function answer(viewer: Viewer, side: number): string {
      const meets = (requirement: Requirement): boolean =>
        viewer.unmet(requirement, 'type' in requirement ? undefined : levels[side]) === null;
      return [
        sides[side]?.requirements.every(meets),
        ...tests.map(({ place, requirement }) =>
          place ? JSON.stringify(viewer.placesWhere(place.type, requirement)) : meets(requirement),
        ),
      ].join();
    }
    return { parts, differs: ([was, is]: ViewerPair) => answer(was, 0) !== answer(is, 1) };
  });

  const named = (part: keyof Scope): { id: string; influences: Influence[] }[] => {
    const byId = new Map<string, Influence[]>();
    for (const rule of setups.flatMap(({ policy }) => policy.rules)) {
      const id = rule[part];
      if (id !== null) byId.set(id, [...(byId.get(id) ?? []), finder.ofRule(rule)]);
    }
    return [...byId].map(([id, influences]) => ({ id, influences }));
  };
  const [users, clients] = [named('userId'), named('clientId')];

  function scopesAround({ scope, influence }: Guarding): Scope[] {
    if (users.length + clients.length === 0) return [UNSCOPED];
    const changed = influence();
    const near = (all: typeof users, only: string | null): typeof users =>
      all
        .filter(({ id }) => (only ?? id) === id)
        .map(({ id, influences }) => ({
          id,
          influences: influences.filter((each) => overlaps(each, changed)),
        }))
        .filter(({ influences }) => influences.length > 0);
    const [nearUsers, nearClients] = [near(users, scope.userId), near(clients, scope.clientId)];
    const found: Scope[] = [
      UNSCOPED,
      ...nearClients.map(({ id }) => ({ clientId: id, userId: null })),
      ...nearUsers.flatMap((user) => [
        { clientId: null, userId: user.id },
        // A user within a client is like one of the two, unless the rules of both bear on one right.
        ...nearClients
          .filter((client) => client.influences.some((a) => user.influences.some((b) => overlaps(a, b))))
          .map(({ id }) => ({ clientId: id, userId: user.id })),
      ]),
    ];
    return found.filter(
      ({ clientId, userId }) =>
        (scope.clientId ?? clientId) === clientId && (scope.userId ?? userId) === userId,
    );
  }

  const byParts = new Map<readonly Guarding[], Scope[]>();
  const interned = new Map([[JSON.stringify(UNSCOPED), UNSCOPED]]);
  function scopesOf(parts: readonly Guarding[]): Scope[] {
    const intern = (scope: Scope): Scope => {
      const key = JSON.stringify(scope);
      return interned.get(key) ?? (interned.set(key, scope), scope);
    };
    const scopes = byParts.get(parts) ?? [...new Set(parts.flatMap(scopesAround).map(intern))];
    byParts.set(parts, scopes);
    return scopes;
  }
  return (viewers) => {
    const changed = questions.filter(({ differs }) => viewers.some(differs)).map(({ parts }) => parts);
    return [...new Set([certain, ...changed].flatMap(scopesOf))];
  };
}

/** By a key that is the same on both sides: everything in a setup that bears on a decision. */
function guardingsOf(
  setup: Setup,
  { ofField, ofRule }: ReturnType<typeof influenceFinder>,
): Map<string, Guarding> {
  const compiled = compiledOf(setup);
  const { types, roots, directives } = graphOf(compiled);
  const all = new Map<string, Guarding>();
  function add(
    key: string,
    shape: unknown,
    declared: readonly DeclaredRequirement[],
    influence: () => Influence,
  ): void {
    const own =
      (compiled.fields.get(key) ?? compiled.inputs.get(key) ?? compiled.types.get(key))?.conditions ?? [];
    const conditions = [...new Set([...own, ...declared.flatMap(({ condition }) => condition ?? [])])];
    all.set(key, {
      fixed: JSON.stringify([shape, conditions.map(({ written, load }) => [written, load])]),
      requirements: declared.map(({ requirement }) => requirement),
      conditions: conditions.map(({ written }) => written),
      scope: UNSCOPED,
      influence,
    });
  }
  const everything = (): Influence => 'everything';
  const names = (parts: readonly { coordinate: string }[]): string[] =>
    parts.map(({ coordinate }) => coordinate);
  const shapeOf = ({ type, isRequired }: InputPart): unknown => [type.coordinate, isRequired];

  const used = directives.flatMap((directive) => names(directive.types));
  add('', [names(roots), used, compiled.levels, setup.policy.levels], [], everything);
  for (const { coordinate, kind, requirements, fields, inputs, members, interfaces } of types) {
    const ofType = kind === 'object' ? () => ofField(`${coordinate}.*`) : everything;
    add(coordinate, [kind, names(members), names(interfaces)], requirements, ofType);
    for (const input of inputs) add(input.coordinate, shapeOf(input), input.requirements, everything);
    for (const field of fields) {
      const influence = (): Influence => ofField(field.coordinate);
      add(field.coordinate, field.type.coordinate, field.compiled?.requirements ?? [], influence);
      for (const arg of field.args) add(arg.coordinate, shapeOf(arg), arg.requirements, influence);
    }
  }
  for (const rule of setup.policy.rules) {
    const { type, key, clientId, userId, configurable }: Rule = rule;
    all.set(JSON.stringify([type, key, clientId, userId]), {
      fixed: String(configurable),
      requirements: [rule],
      conditions: [],
      scope: { clientId, userId },
      influence: () => ofRule(rule),
    });
  }
  return all;
}
