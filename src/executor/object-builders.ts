import type { ObjectBuilder, Row, SlowPath, Step } from './selection.js';
import { isSerialised } from './shape.js';

/** Has every key, so that copies share one hidden class and `__proto__` is a key like any other. */
export function blankRow(steps: readonly Step[]): Row {
  return Object.fromEntries(steps.map(({ key }) => [key, null]));
}

export function loopingBuilder(steps: readonly Step[]): ObjectBuilder {
  const blank = blankRow(steps);
  return (source, decisions, slowPath) => {
    const row = { ...blank };
    for (const step of steps) {
      const isRead = decisions !== null && step.plain !== null && decisions.permitsOutright(step.plain);
      row[step.key] = isRead ? read(step, source, slowPath) : slowPath.resolve(step);
    }
    return row;
  };
}

function read(step: Step, source: Row, slowPath: SlowPath): unknown {
  let value: unknown;
  try {
    value = source[step.name];
  } catch (thrown) {
    return slowPath.fail(step, thrown);
  }
  if (!isSerialised(step.shape, value)) return slowPath.complete(step, value);
  if (typeof value === 'string') slowPath.countText(value.length);
  return value;
}

/** V8 shares what it has learnt among functions with the same text, so each gets a number. */
let serial = 0;

/** `isSerialised`, for each kind of scalar. */
const IS_SERIALISED = {
  text: "typeof value === 'string'",
  flag: "typeof value === 'boolean'",
  int: "typeof value === 'number' && (value | 0) === value",
  float: 'Number.isFinite(value)',
};

/**
 * `loopingBuilder` written out step by step, because V8 is several times quicker where a place in the code always
 * meets the same property. No text of a query or a schema goes into the code. Null where Node.js is set to
 * refuse generated code.
 */
export function compiledBuilder(steps: readonly Step[]): ObjectBuilder | null {
  const statements = steps.map(({ plain, shape }, n) => {
    const resolve = `row[key${n}] = slowPath.resolve(step${n});`;
    if (plain === null) return resolve;
    return `if (decisions !== null && decisions.permitsOutright(step${n}.plain)) read: {
      try { value = source[name${n}]; }
      catch (thrown) { row[key${n}] = slowPath.fail(step${n}, thrown); break read; }
      if (!(${shape.scalar ? IS_SERIALISED[shape.scalar] : false})) value = slowPath.complete(step${n}, value);
      ${shape.scalar === 'text' ? 'else length += value.length;' : ''}
      row[key${n}] = value;
    } else ${resolve}`;
  });
  const code = `'use strict'; // ${serial++}
    const [${steps.map((_, n) => `[step${n}, key${n}, name${n}]`).join()}] = places;
    return (source, decisions, slowPath) => {
      const row = { ...blank };
      let value, length = 0;
      ${statements.join('\n')}
      slowPath.countText(length);
      return row;
    };`;
  const places = steps.map((step) => [step, step.key, step.name]);
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
    const make = new Function('places', 'blank', code) as (...parts: unknown[]) => ObjectBuilder;
    return make(places, blankRow(steps));
  } catch (error) {
    if (error instanceof EvalError) return null;
    throw error;
  }
}
