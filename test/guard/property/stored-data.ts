import { isList, isNonNull, itemOf, named, possibleTypes } from './schema-model.js';
import { seededRandom } from './seeded-random.js';

/** The rows that the loader knows. */
export const loadableRows = [
  { id: '1', by: 1, editor: '2' },
  { id: '2', by: '2', editor: '2' },
  { id: '3', by: null, editor: '1' },
];

/** What the application holds for a field of a row, before any guard. Each leaf names its own place. */
export function storedValue({ seed, model }, parent, field) {
  const place = `${parent?.place ?? seed}.${field.name}`;
  const random = seededRandom(place);
  const make = (type, place) => {
    if (!isNonNull(type) && random.chance(0.08)) return null;
    if (isList(type)) return random.times(0, 3, (n) => make(itemOf(type), `${place}.${n}`));
    if (named(type) === 'String') return place;
    const chosen = random.pick(possibleTypes(model, named(type)));
    const owner = () => random.pick(['1', 1, '2', 2, null, undefined]);
    return chosen ? { __typename: chosen.name, place, by: owner(), editor: owner() } : null;
  };
  return make(field.type, place);
}
