import { partsOf } from '../policy/conditions/combine.js';
import type { Requirement, Viewer } from '../policy/types.js';
import { distinct, membershipsOf, placeQuestionsIn, placesIn, type PlaceRoles } from './imagined-places.js';
import { compiledOf, SOMEONE, type Setup } from './setup.js';

/** Roles, permissions granted directly, and roles in places, that one user might hold together. */
export interface Holding {
  readonly roles: readonly string[];
  readonly permissions: readonly string[];
  readonly places: readonly PlaceRoles[];
}

interface Atom extends Holding {
  /** One bit for each question that a setup asks of a viewer. */
  readonly meets: bigint;
}

export interface Holdings {
  /** Smallest first: nothing, each role, then combinations that behave unlike any before them. */
  readonly all: readonly Holding[];
  /** Null when every combination is covered; otherwise the size up to which all are. */
  readonly completeUpTo: number | null;
  /**
   * Holdings that are to be narrowed if they gain. When not all are covered: for each requirement, everything that
   * does not meet it; and everything. With places: each holding, with every lesser membership besides.
   */
  readonly widest: readonly Holding[];
}

/** For each setup, what it asks. */
type Questions = readonly (readonly ((viewer: Viewer) => boolean)[])[];

const NOTHING: Holding = { roles: [], permissions: [], places: [] };

/** The holdings that the setups can tell apart, with at most `budget` combinations. */
export function holdingsIn(setups: readonly Setup[], budget: number): Holdings {
  const places = placesIn(...setups.map(compiledOf));
  const asked = setups.map((setup) => partsAskedIn(setup));
  const askedInPlaces = setups.map((setup) => placeQuestionsIn(compiledOf(setup).conditions));
  function atom(holding: Holding, questions: Questions): Atom {
    const { roles, permissions } = holding;
    const memberships = membershipsOf(holding.places, places);
    const bits = setups.flatMap(({ policy }, side) => {
      const viewer = policy.viewer({ id: SOMEONE, roles, permissions }, { memberships });
      return (questions[side] ?? []).map((ask) => Number(ask(viewer)));
    });
    return { ...holding, meets: BigInt(`0b0${bits.reverse().join('')}`) };
  }
  const globally = (parts: readonly Requirement[]): Questions[number] =>
    parts.map((part) => (viewer) => viewer.unmet(part) === null);
  const questions: Questions = setups.map((_, side) => [
    ...globally(asked[side] ?? []),
    ...(askedInPlaces[side] ?? []).map(
      ({ type, id, requirement }) =>
        (viewer: Viewer) =>
          id === null
            ? viewer.placesWhere(type, requirement).length > 0
            : viewer.meetsIn({ type, id }, requirement),
    ),
  ]);

  const names = (list: string[]): string[] => [...new Set(list)].sort();
  const roles = names([
    ...setups.flatMap(({ policy }) => policy.roles.map(({ name }) => name)),
    ...[...asked.flat(), ...askedInPlaces.flat().map(({ requirement }) => requirement)].flatMap(
      (part) => part.roles ?? [],
    ),
  ]).map((role) => ({ ...NOTHING, roles: [role] }));
  const permissions = names(asked.flat().flatMap((part) => part.permissions ?? []));

  // Roles add up within one place and not across places, so each sum in a place is an atom of its own.
  const sums = places.map((place) => {
    const within = askedInPlaces.map((all) =>
      globally(partsOfAll(all.filter(({ type }) => type === place.type).map((each) => each.requirement))),
    );
    const found = combine(
      roles.map((role) => atom(role, within)),
      budget,
    );
    const holdings = [...found.all, ...found.widest]
      .filter((sum) => sum.roles.length > 0)
      .map((sum) => ({ ...NOTHING, places: [{ ...place, roles: sum.roles }] }));
    return { holdings, completeUpTo: found.completeUpTo };
  });
  const singles = [
    ...roles,
    ...permissions.map((permission) => ({ ...NOTHING, permissions: [permission] })),
    ...sums.flatMap(({ holdings }) => holdings),
  ].map((holding) => atom(holding, questions));
  const { all, widest, completeUpTo } = combine(singles, budget);

  // An owner of one team who is a mere viewer of another sees the same fields as any owner, but not the same rows.
  const anywhere = unlike(singles.filter((single) => single.places[0]?.id === null));
  const withLesser = (base: Atom): Atom =>
    join([base, ...anywhere.filter(({ meets }) => (meets | base.meets) === base.meets)]);
  const widened = unlike(all)
    .map(withLesser)
    .filter((holding) => holding.places.length > 1);
  const sizes = [completeUpTo, ...sums.map((sum) => sum.completeUpTo)].filter((size) => size !== null);
  return {
    all: [NOTHING, ...all],
    widest: [...widest, ...widened],
    completeUpTo: sizes.length > 0 ? Math.min(...sizes) : null,
  };
}

/** The singles, then their combinations that answer unlike any before them. */
function combine(
  singles: readonly Atom[],
  budget: number,
): { all: Atom[]; widest: Atom[]; completeUpTo: number | null } {
  const atoms = unlike(singles);
  const all = [...singles];
  const seen = new Set([0n, ...atoms.map(({ meets }) => meets)]);
  for (let size = 1, layer = atoms; layer.length > 0; size++) {
    const next: Atom[] = [];
    for (const base of layer) {
      for (const added of atoms) {
        if (seen.has(base.meets | added.meets)) continue;
        if (seen.size - atoms.length > budget) {
          const everything = join(atoms);
          const widest = Array.from(
            { length: Math.min(budget, everything.meets.toString(2).length) },
            (_, bit) => join(atoms.filter(({ meets }) => !((meets >> BigInt(bit)) & 1n))),
          );
          return { all: [...all, ...next], completeUpTo: size, widest: unlike([...widest, everything]) };
        }
        seen.add(base.meets | added.meets);
        next.push(join([base, added]));
      }
    }
    all.push(...next);
    layer = next;
  }
  return { all, completeUpTo: null, widest: [] };
}

/** The first of those that answer alike, unless it meets nothing. */
function unlike(atoms: readonly Atom[]): Atom[] {
  const seen = new Set([0n]);
  return atoms.filter(({ meets }) => !seen.has(meets) && seen.add(meets));
}

function join(atoms: readonly Atom[]): Atom {
  return {
    roles: atoms.flatMap(({ roles }) => roles).sort(),
    permissions: atoms.flatMap(({ permissions }) => permissions).sort(),
    places: [...new Set(atoms.flatMap(({ places }) => places))],
    meets: atoms.reduce((bits, { meets }) => bits | meets, 0n),
  };
}

/** Each distinct role list and permission that is asked for globally. Holding more can only meet more of these. */
function partsAskedIn(setup: Setup): Requirement[] {
  const compiled = compiledOf(setup);
  const inConditions = compiled.conditions
    .flatMap(partsOf)
    .flatMap((part) => ('requirement' in part && !part.place ? [part.requirement] : []));
  return partsOfAll([...compiled.requirements, ...inConditions, ...setup.policy.rules]);
}

function partsOfAll(asked: readonly Requirement[]): Requirement[] {
  return distinct<Requirement>(
    asked.flatMap(({ roles, permissions, anyPermission }) => [
      ...(anyPermission?.length ? [{ anyPermission }] : []),
      ...(roles?.length ? [{ roles }] : []),
      ...[...(permissions ?? []), ...(anyPermission ?? [])].map((permission) => ({
        permissions: [permission],
      })),
    ]),
  );
}
