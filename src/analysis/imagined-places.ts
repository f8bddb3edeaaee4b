import type { CompiledSchema } from '../guard/compile/compiled-schema.js';
import { partsOf } from '../policy/conditions/combine.js';
import { constantOf } from '../policy/conditions/settle.js';
import type { Condition } from '../policy/conditions/types.js';
import { asId } from '../policy/conditions/values.js';
import type { MembershipInput, Requirement } from '../policy/types.js';

/** Any place of a type or, with an id, one that the schema names, as in `Team('staff')`. */
export interface ImaginedPlace {
  readonly type: string;
  readonly id: string | null;
}

/** The roles that an imagined user holds in one place. */
export interface PlaceRoles extends ImaginedPlace {
  readonly roles: readonly string[];
}

/** The roles and permissions that a condition asks for in a place. */
interface PlaceQuestion extends ImaginedPlace {
  readonly requirement: Requirement;
}

export function placeQuestionsIn(conditions: readonly Condition[]): PlaceQuestion[] {
  return distinct(
    conditions.flatMap(partsOf).flatMap((part) => {
      if (!('place' in part) || !part.place) return [];
      const { roles, permissions, anyPermission } = part.requirement;
      const id = asId(constantOf(part.place.id)) ?? null;
      return { type: part.place.type, id, requirement: { roles, permissions, anyPermission } };
    }),
  );
}

/** Each type of place that some schemas ask about, and each place that they name. */
export function placesIn(...schemas: readonly CompiledSchema[]): ImaginedPlace[] {
  const questions = placeQuestionsIn(schemas.flatMap(({ conditions }) => conditions));
  const places = questions.flatMap(({ type, id }) => [
    { type, id: null },
    { type, id },
  ]);
  return distinct(places).sort((a, b) => (placeName(a) < placeName(b) ? -1 : 1));
}

export function placeName({ type, id }: ImaginedPlace): string {
  return id === null ? type : `${type} ${id}`;
}

/** Memberships for an imagined user. Places with no id are numbered from 1, apart from the `named` ones. */
export function membershipsOf(
  held: readonly PlaceRoles[],
  named: readonly ImaginedPlace[],
): (MembershipInput & { readonly id: string })[] {
  let count = 0;
  function nextId(): string {
    const id = String(++count);
    return named.some((place) => place.id === id) ? nextId() : id;
  }
  return held.flatMap(({ type, id, roles }) => {
    const place = { type, id: id ?? nextId() };
    return roles.map((role) => ({ ...place, role }));
  });
}

/** Memberships with these roles in each of the places. */
export function membershipsInAll(
  places: readonly ImaginedPlace[],
  roles: readonly string[],
): MembershipInput[] {
  return membershipsOf(
    places.map((place) => ({ ...place, roles })),
    places,
  );
}

/** What a user's memberships come to when the ids that no schema names are left out. Equal for users who are alike. */
export function placeRolesOf(
  memberships: readonly { readonly type: string; readonly id: string; readonly role: string }[],
  named: readonly ImaginedPlace[],
): PlaceRoles[] {
  const byPlace = new Map<string, PlaceRoles>();
  for (const { type, id, role } of memberships) {
    const roles = [...(byPlace.get(`${type} ${id}`)?.roles ?? []), role].sort();
    const isNamed = named.some((place) => place.type === type && place.id === id);
    byPlace.set(`${type} ${id}`, { type, id: isNamed ? id : null, roles });
  }
  return distinct([...byPlace.values()]).sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

export function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}
