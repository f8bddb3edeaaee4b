import SchemaBuilder from '@pothos/core';
import directivesPlugin from '@pothos/plugin-directives';
import { createPolicy, permittedFields, protectSchema } from 'fieldwarden';
import { GraphQLBoolean, GraphQLList, GraphQLObjectType, GraphQLSchema, GraphQLString } from 'graphql';
import { brief, problemsOf, ROLES, USERS } from '../support/guarded-schema.js';
import { onGraphqlJs } from './hosts.js';

const NOTES = [
  { text: 'first', authorId: '1' },
  { text: 'second', authorId: '2' },
];

function withClasses(motto) {
  const Note = new GraphQLObjectType({
    name: 'Note',
    extensions: { directives: { owner: { field: 'authorId' } } },
    fields: { text: { type: GraphQLString } },
  });
  const fields = {
    motto: { type: GraphQLString, resolve: () => 'Hello', extensions: { directives: motto } },
    tip: {
      type: GraphQLString,
      resolve: () => 'Buy',
      extensions: { directives: { level: { min: 'BASIC' } } },
    },
    notes: {
      type: new GraphQLList(Note),
      args: {
        deleted: { type: GraphQLBoolean, extensions: { directives: { auth: { requires: ['ADMIN'] } } } },
      },
      resolve: () => NOTES,
      extensions: { directives: [{ name: 'auth', args: {} }] },
    },
  };
  return new GraphQLSchema({ query: new GraphQLObjectType({ name: 'Query', fields }) });
}

function withPothos(motto) {
  const builder = new SchemaBuilder({ plugins: [directivesPlugin] });
  // Pothos sorts this to BASIC INTRO PREMIUM, which is not the order of the levels.
  builder.enumType('AccessLevel', { values: ['INTRO', 'BASIC', 'PREMIUM'] });
  const Note = builder.objectRef('Note').implement({
    directives: { owner: { field: 'authorId' } },
    fields: (t) => ({ text: t.exposeString('text') }),
  });
  builder.queryType({
    fields: (t) => ({
      motto: t.string({ resolve: () => 'Hello', directives: motto }),
      tip: t.string({ resolve: () => 'Buy', directives: { level: { min: 'BASIC' } } }),
      notes: t.field({
        type: [Note],
        args: { deleted: t.arg.boolean({ directives: { auth: { requires: ['ADMIN'] } } }) },
        resolve: () => NOTES,
        directives: [{ name: 'auth', args: {} }],
      }),
    }),
  });
  return builder.toSchema();
}

describe.each([
  ['graphql-js classes', withClasses],
  ['Pothos', withPothos],
])('a schema built with %s', (_name, build) => {
  const policy = createPolicy({ roles: ROLES });
  const viewerOf = (who) => policy.viewer(USERS[who]);
  const protect = (motto = { public: {} }) => protectSchema(build(motto), { viewer: ({ viewer }) => viewer });
  const run = async (who, query) => brief(await onGraphqlJs({ schema: protect(), viewerOf }).ask(who, query));

  it('enforces directives on fields and types', async () => {
    const query = '{ motto tip notes { text } }';
    expect(await run('user', query)).toEqual({
      data: { motto: 'Hello', tip: null, notes: [{ text: 'first' }] },
      errors: ['tip FORBIDDEN Query.tip'],
    });
    expect(await run('premium', query)).toEqual({
      data: { motto: 'Hello', tip: 'Buy', notes: [{ text: 'second' }] },
    });
  });

  it('enforces a directive on an argument', async () => {
    const query = '{ notes(deleted: true) { text } }';
    expect(await run('user', query)).toEqual({
      data: { notes: null },
      errors: ['notes FORBIDDEN Query.notes(deleted:)'],
    });
    expect(await run('admin', query)).toEqual({ data: { notes: [] } });
  });

  it('shows a guest only what is public', async () => {
    expect(permittedFields(protect(), viewerOf('guest'))).toEqual(['Query.motto']);
    expect(await run('guest', '{ __type(name: "Note") { name } }')).toEqual({ data: { __type: null } });
  });

  it('refuses a root field with no directive', () => {
    expect(problemsOf(() => protect({}))).toEqual(['Query.motto has no access directive.']);
  });
});
