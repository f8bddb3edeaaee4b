import { readFileSync } from 'node:fs';
import { createPolicy, directiveTypeDefs } from 'fieldwarden';
import { Kind, parse, type ASTNode } from 'graphql';

const ROLES = ['ADMIN', 'MAINTAINER', 'USER'];
const LEVELS = ['INTRO', 'BASIC', 'PREMIUM'];
const PERMISSIONS = ['repo:read', 'repo:write', 'org:read', 'org:write', 'billing:read', 'audit:read'];

const policy = createPolicy({
  roles: [
    { name: 'ADMIN', inherits: ['MAINTAINER'] },
    { name: 'MAINTAINER', inherits: ['USER'], permissions: ['repo:*', 'org:read'] },
    { name: 'USER', permissions: ['repo:read'] },
  ],
});

/** From the least permitted to one who passes every scattered directive. */
export const githubViewers = {
  guest: policy.viewer(null),
  user: policy.viewer({ id: '1', roles: ['USER'], level: 'INTRO' }),
  maintainer: policy.viewer({ id: '2', roles: ['MAINTAINER'], level: 'BASIC' }),
  admin: policy.viewer({ id: '3', roles: ['ADMIN'], level: 'PREMIUM' }),
};

/** GitHub's public schema as it is published. The package exports no path to the file. */
export function githubSdl(): string {
  return readFileSync('node_modules/@octokit/graphql-schema/schema.graphql', 'utf8');
}

/**
 * GitHub's schema with the directives' definitions, a directive on every root field, and one on about a tenth
 * of the other fields and a thirtieth of the types, arguments and input fields. A seed always gives the same text.
 */
export function scatteredGithubSdl(seed = 1): string {
  const sdl = githubSdl();
  const random = seededRandom(seed);
  const pick = (names: string[]) => names[Math.floor(random() * names.length)];
  const guards = [
    () => '@auth',
    () => `@auth(requires: [${pick(ROLES)}])`,
    () => `@auth(permissions: ["${pick(PERMISSIONS)}"])`,
    () => `@level(min: ${pick(LEVELS)})`,
  ];
  const guard = (share: number) => (random() < share ? guards[Math.floor(random() * guards.length)]!() : '');

  const pieces: string[] = [];
  let copied = 0;
  function insertAfter(node: ASTNode, directive: string): void {
    if (!directive) return;
    pieces.push(sdl.slice(copied, node.loc!.end), ` ${directive}`);
    copied = node.loc!.end;
  }

  for (const type of parse(sdl).definitions) {
    if (type.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION) {
      for (const field of type.fields ?? []) insertAfter(field, guard(1 / 30));
    }
    if (type.kind !== Kind.OBJECT_TYPE_DEFINITION && type.kind !== Kind.INTERFACE_TYPE_DEFINITION) continue;
    const isRoot = ['Query', 'Mutation'].includes(type.name.value);
    const canBeOwned =
      type.kind === Kind.OBJECT_TYPE_DEFINITION && type.fields?.some(({ name }) => name.value === 'author');
    const owner = canBeOwned && random() < 0.2 ? '@owner(field: "authorId", unless: [ADMIN])' : '';
    if (!isRoot) insertAfter(type.interfaces?.at(-1) ?? type.name, owner || guard(1 / 30));
    for (const field of type.fields ?? []) {
      for (const argument of field.arguments ?? []) insertAfter(argument, guard(1 / 30));
      insertAfter(field, isRoot ? guard(0.6) || '@public' : guard(0.1));
    }
  }
  const definitions = directiveTypeDefs
    .replace('enum Role', `enum Role { ${ROLES.join(' ')} }`)
    .replace('enum AccessLevel', `enum AccessLevel { ${LEVELS.join(' ')} }`);
  return [definitions, ...pieces, sdl.slice(copied)].join('');
}

/** A linear congruential generator. */
function seededRandom(seed: number): () => number {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}
