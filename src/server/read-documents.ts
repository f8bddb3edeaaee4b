import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { GraphQLError, Lexer, parse, Source, TokenKind, type DocumentNode } from 'graphql';
import { SchemaError } from '../guard/schema-error.js';
import { StartupError } from './startup-error.js';
import type { ServerOptions } from './types.js';

/** The application's SDL, each node knowing its file and line. */
export function readDocuments({
  schema,
  typeDefs = [],
}: Pick<ServerOptions, 'schema' | 'typeDefs'>): DocumentNode[] {
  const files = schema === undefined ? [] : schemaFiles(schema);
  return [
    ...files.flatMap((file) => parseSource(new Source(readFileSync(file, 'utf8'), file))),
    ...[typeDefs]
      .flat()
      .flatMap((sdl) => (typeof sdl === 'string' ? parseSource(new Source(sdl, 'typeDefs')) : sdl)),
  ];
}

function schemaFiles(path: string): string[] {
  if (!existsSync(path)) {
    throw new StartupError(`There is no schema at "${path}". Give a .graphql file, or a folder of them.`);
  }
  const files = statSync(path).isDirectory() ? filesUnder(path).sort() : [path];
  if (files.length === 0) {
    throw new StartupError(
      `The folder "${path}" has no .graphql, .graphqls or .gql file. Give one that has.`,
    );
  }
  return files;
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    if (name.startsWith('.') || name === 'node_modules') return [];
    if (statSync(path).isDirectory()) return filesUnder(path);
    return /\.(graphqls?|gql)$/.test(name) ? [path] : [];
  });
}

function parseSource(source: Source): DocumentNode[] {
  try {
    return new Lexer(source).lookahead().kind === TokenKind.EOF ? [] : [parse(source)];
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    throw new SchemaError([`${error.message} (${source.name}:${error.locations?.[0]?.line ?? 1})`]);
  }
}
