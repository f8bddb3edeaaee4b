import { execute, parse } from 'graphql';
import { plannedExecutor } from '../../src/executor/planned-executor.js';
import { seededRandom } from '../guard/property/seeded-random.js';
import { guardedSchema } from '../support/guarded-schema.js';

const FIELDS = {
  a: 'Int',
  b: 'Int!',
  c: 'Node',
  d: 'Node!',
  e: '[Node]',
  f: '[Node!]',
  g: 'Any!',
  h: '[[Int!]]!',
};
const leaves = 'a b a2: a';
const member = `g { ... on Node { ${leaves} } }`;
const DOCUMENTS = {
  objects: `{ c { ${leaves} c { ${leaves} e { ${leaves} } } d { a c { ${leaves} } } e { ${leaves} d { a } } f { a d { b } } } }`,
  'members of a union, and nested lists': `{ c { a ${member} c { a ${member} b } e { h a } } c2: c { h ${member} } a }`,
  'fields that fail beside pending objects': `{ e { e { c { c { a } } f { a } b b2: b } a } e2: e { c { a } b } }`,
  'the fields of a mutation': `mutation { c { ${leaves} f { c { a } b } } a e { d { ${leaves} } c { c { a } } } b d { a } }`,
};

function randomAt(path, seed, salt = '') {
  let place = salt;
  for (let step = path; step; step = step.prev) place += step.key;
  const hash = [...place].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) | 0, seed);
  return { place, random: seededRandom(hash) };
}

/** Takes its own number of turns, or none. Which errors are listed depends on exact timing. */
function delayed(random, outcome) {
  const turns = random.pick([0, 0, 1, 1, 2, 3, 5, 8, 13]);
  if (turns === 0) return outcome();
  let promise = Promise.resolve();
  for (let turn = 1; turn < turns; turn++) promise = promise.then();
  return promise.then(outcome);
}

function valueOf(type, random, place) {
  return delayed(random, () => {
    if (random.chance(type.endsWith('!') ? 0.08 : 0.25)) return new Error(place);
    const [, item] = /^\[(.*)\]!?$/.exec(type) ?? [];
    if (item) return [0, 1].map((index) => valueOf(item, random, place + index));
    return type.startsWith('Int') ? 1 : { seed: random.pick([1, 2, 3, 4, 5]) };
  });
}

function resolve(_, __, { seed, calls }, { fieldName, path }) {
  const { place, random } = randomAt(path, seed);
  calls.push(place);
  if (!random.chance(0.04)) return valueOf(FIELDS[fieldName], random, place);
  return delayed(random, () => {
    throw new Error(place);
  });
}

/** Answers a question about a value's type, in its own time, and sometimes wrongly. */
const telling = (right, wrong) => (value, context, info) => {
  const { random } = randomAt(info.path, context.seed + value.seed, String(right));
  return random.chance(0.6) ? right : delayed(random, () => (random.chance(0.1) ? wrong() : right));
};
const refuse = () => {
  throw new Error('No type');
};

const fields = Object.entries(FIELDS).map(([name, type]) => `${name}: ${type}`);
const resolvers = Object.fromEntries(Object.keys(FIELDS).map((name) => [name, resolve]));
const { schema, viewer } = guardedSchema(
  `union Any = Node  type Node { ${fields.join(' ')} }
   type Query @public { ${fields.join(' ')} }  type Mutation @public { ${fields.join(' ')} }`,
  {
    resolvers: {
      Query: resolvers,
      Mutation: resolvers,
      Node: { ...resolvers, __isTypeOf: telling(true, refuse) },
      Any: { __resolveType: telling('Node', refuse) },
    },
  },
);

/** graphql-js leaves the pending items of a failed list unheard, which Jest would take for a failure. */
function hearingAll(run) {
  const { then } = Promise.prototype;
  Promise.prototype.then = function (...handlers) {
    const next = then.apply(this, handlers);
    then.call(next, undefined, () => undefined);
    return next;
  };
  return run().finally(() => (Promise.prototype.then = then));
}

it.each(Object.entries(DOCUMENTS))(
  'calls async resolvers and lists their errors in the order that graphql-js does, for %s',
  (_, text) =>
    hearingAll(async () => {
      const document = parse(text);
      const planned = plannedExecutor(schema);
      for (let seed = 0; seed < 400; seed++) {
        const outcomes = [];
        for (const executor of [execute, planned]) {
          const contextValue = { viewer: viewer('guest'), seed, calls: [] };
          const result = JSON.stringify(await executor({ schema, document, contextValue }));
          await new Promise(setImmediate);
          outcomes.push({ seed, result, calls: contextValue.calls });
        }
        expect(outcomes[1]).toEqual(outcomes[0]);
      }
    }),
);
