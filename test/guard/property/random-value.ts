import { isList, isNonNull, isRequired, itemOf, named } from './schema-model.js';

const scalars = { Int: [0, 1], Boolean: [true, false], ID: ['1', '1', '2', '3', 'missing'] };

/** A value for an argument or an input field. `replace` may swap any part of it for a variable. */
export function randomValue(random, model, input, depth, replace = (value) => value) {
  const { type } = input;
  const make = () => {
    if (input.default !== undefined && random.chance(0.3)) return input.default;
    if (!isNonNull(type) && random.chance(0.1)) return null;
    if (isList(type)) {
      const item = () => randomValue(random, model, { type: itemOf(type) }, depth - 1, replace);
      return depth < 0 ? [] : random.times(0, 2, item);
    }
    if (named(type) in scalars) return random.pick(scalars[named(type)]);
    return randomValues(random, model, model.types[named(type)].fields, depth - 1, replace);
  };
  return replace(make(), input);
}

/** Values for all the required inputs, and for some of the others. */
export function randomValues(random, model, inputs, depth, replace) {
  return Object.fromEntries(
    inputs
      .filter((input) => isRequired(input) || (depth >= 0 && random.chance(0.55)))
      .map((input) => [input.name, randomValue(random, model, input, depth, replace)]),
  );
}
