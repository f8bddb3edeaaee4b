import assert from 'node:assert/strict';
import { getIntrospectionQuery } from 'graphql';
import { TYPES, typesOpenTo } from './large-server.js';

/** A type whose `secret` is hidden from user `n`. */
const closedTo = (n) => (n + 10) % TYPES;
const hasSecret = (fields) => fields?.some(({ name }) => name === 'secret');
const messagesOf = ({ errors }) => errors.map(({ message }) => message);
const expectOpen = (names, n) => assert.deepEqual(names.sort(), typesOpenTo(n));

/** What user `n` of the large server may send first, how its answer is checked, and any mode that it needs. */
export const FIRST_REQUESTS = {
  'a query': {
    query: (n) => `{ t${n} { secret } }`,
    check: (answer, n) => assert.deepEqual(answer, { data: { [`t${n}`]: null } }),
  },
  'a mutation': {
    query: () => 'mutation { touch }',
    check: (answer) => assert.deepEqual(answer, { data: { touch: null } }),
  },
  'an invalid query': {
    query: (n) => `{ t${n} { secrets } t${closedTo(n)} { secrets } }`,
    check: (answer, n) =>
      assert.deepEqual(messagesOf(answer), [
        `Cannot query field "secrets" on type "T${n}". Did you mean "secret"?`,
        `Cannot query field "secrets" on type "T${closedTo(n)}".`,
      ]),
  },
  'a refusal in reject mode': {
    denied: 'reject',
    query: (n) => `{ t${closedTo(n)} { secret } }`,
    check: ({ data, errors }) => assert.deepEqual([data, errors[0].extensions.code], [null, 'FORBIDDEN']),
  },
  'a hidden field in conceal mode': {
    denied: 'conceal',
    query: (n) => `{ t${n} { secret } t${closedTo(n)} { secret } }`,
    check: (answer, n) =>
      assert.deepEqual(messagesOf(answer), [`Cannot query field "secret" on type "T${closedTo(n)}".`]),
  },
  __type: {
    query: (n) =>
      `{ open: __type(name: "T${n}") { fields { name } } closed: __type(name: "T${closedTo(n)}") { fields { name } } }`,
    check: ({ data }) => assert(hasSecret(data.open.fields) && !hasSecret(data.closed.fields)),
  },
  'the names of all types': {
    query: () => '{ __schema { types { name } } }',
    check: ({ data }) =>
      assert.equal(data.__schema.types.filter(({ name }) => /^T\d+$/.test(name)).length, TYPES),
  },
  'full introspection': {
    query: () => getIntrospectionQuery(),
    check: ({ data }, n) =>
      expectOpen(
        data.__schema.types.filter(({ fields }) => hasSecret(fields)).map(({ name }) => name),
        n,
      ),
  },
  permittedFields: {
    query: () => '{ me { permittedFields } }',
    check: ({ data }, n) =>
      expectOpen(
        data.me.permittedFields.flatMap((field) => /^(T\d+)\.secret$/.exec(field)?.[1] ?? []),
        n,
      ),
  },
  snapshot: {
    query: () => '{ me { snapshot } }',
    check({ data }, n) {
      const { types } = JSON.parse(data.me.snapshot).schema;
      expectOpen(
        Object.keys(types).filter((name) => /^T\d+$/.test(name) && 'secret' in types[name]),
        n,
      );
    },
  },
};
