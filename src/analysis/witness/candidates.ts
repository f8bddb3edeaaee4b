import { getNullableType, isEnumType, isNonNullType, isScalarType } from 'graphql';
import { valueTypeOf } from '../../guard/compile/conditions/value-types.js';
import { timeOf } from '../../policy/conditions/values.js';
import { SIZE, type Variable } from './flatten.js';

/** What some tests compare their variables with. */
interface Landmarks {
  readonly constants: readonly unknown[];
  /** How many variables there are, and so how many different values may be needed between two constants. */
  readonly count: number;
  readonly hasTimes: boolean;
}

/** What the data is taken to be like. */
export interface Assumptions {
  /** No property of a row is left unloaded. */
  readonly isLoaded?: boolean;
  readonly isSignedIn?: boolean;
}

/** The time of an example that needs no other. */
export const SOME_TIME = Date.UTC(2030, 0, 1);

/** One value for each way in which a variable can stand to the constants and to the other variables, plainest first. */
export function candidatesFor(variable: Variable, landmarks: Landmarks, assumed: Assumptions): unknown[] {
  const { path, type } = variable;
  const [root, key] = path;
  if (root === 'call') return [true, false];
  const isCertain = isNonNullType(type);
  const isGiven =
    (root === 'value' && path.length === 1) ||
    (root === 'row' && assumed.isLoaded && path.length === 2) ||
    (root === 'args' && isCertain && path.length === 2) ||
    (root === 'viewer' && key === 'id' && assumed.isSignedIn);
  if (path.at(-1) === SIZE) {
    const sizes = numbersAround([0, ...landmarks.constants], landmarks.count, true).filter(
      (size) => size >= 0,
    );
    const isAlways = isCertain && assumed.isLoaded && path.length === 3;
    return [...sizes.sort((a, b) => a - b), ...(isAlways ? [] : [undefined])];
  }
  return [
    ...valuesOf(variable, landmarks),
    ...(isCertain || root === 'viewer' ? [] : [null]),
    ...(isGiven ? [] : [undefined]),
  ];
}

function valuesOf({ path, type }: Variable, { constants, count, hasTimes }: Landmarks): unknown[] {
  const texts = constants.flatMap((each) => (/string|number/.test(typeof each) ? String(each) : []));
  const fresh = Array.from({ length: count + texts.length }, (_, index) => `v${index + 1}`)
    .filter((text) => !texts.includes(text))
    .slice(0, count);
  const instants = constants.flatMap((each) => timeOf(each) ?? []);
  const times = hasTimes
    ? numbersAround(instants.length > 0 ? instants : [SOME_TIME], count, true).map((ms) =>
        new Date(ms).toJSON(),
      )
    : [];
  const strings = [...new Set([...times, ...fresh, ...texts])];
  const numbers = (isWhole: boolean): number[] =>
    numbersAround([...constants, ...texts.filter(Boolean).map(Number), 0], count, isWhole);

  const named = getNullableType(type);
  if (isEnumType(named) && named.getValues().length > 0) return named.getValues().map(({ name }) => name);
  if (path[0] === 'viewer' && path[1] !== 'attributes') return strings;
  const { is } = valueTypeOf(type);
  if (is === 'boolean') return [true, false];
  if (is === 'string' || is === 'id') return strings;
  if (is === 'number') return numbers(isScalarType(named) && named.name === 'Int');
  if (is === 'object' || is === 'list') return [is === 'list' ? [] : {}];
  const isNumeric = constants.some((each) => typeof each === 'number');
  return [...(isNumeric ? [...numbers(false), ...strings] : [...strings, ...numbers(false)]), true, false];
}

/** The numbers among `constants`, and `count` more on each side of each. */
export function numbersAround(constants: readonly unknown[], count: number, isWhole: boolean): number[] {
  const points = [...new Set(constants.filter((each): each is number => Number.isFinite(each)))];
  const steps = Array.from({ length: count }, (_, index) => index + 1);
  const whole = points.flatMap((point) => [
    Math.floor(point),
    ...steps.flatMap((step) => [Math.floor(point) + step, Math.ceil(point) - step]),
  ]);
  const between = points
    .toSorted((a, b) => a - b)
    .flatMap((low, index, all) =>
      steps.map((step) => low + (((all[index + 1] ?? low) - low) * step) / (count + 1)),
    );
  return [...new Set(isWhole ? whole : [...whole, ...points, ...between])];
}
