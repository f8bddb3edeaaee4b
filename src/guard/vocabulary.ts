import { getNamedType, isEnumType, type GraphQLEnumType, type GraphQLSchema } from 'graphql';
import { DEFAULT_LEVELS } from '../policy/levels.js';

export const DEFAULT_ROLES: readonly string[] = ['ADMIN', 'USER'];

/** The role and level names that a schema's directives may use. */
export interface Vocabulary {
  readonly roles: string[];
  /** Lowest first. */
  readonly levels: string[];
  /** Null when the schema has no such enum; the names are then the defaults. */
  readonly roleEnum: string | null;
  readonly levelEnum: string | null;
}

/** Reads the enums that `@auth` and `@level` take, whatever the application has named them. */
export function vocabularyOf(schema: GraphQLSchema): Vocabulary {
  const roles = enumOf(schema, 'auth', 'requires', 'Role');
  const levels = enumOf(schema, 'level', 'min', 'AccessLevel');
  return {
    roles: namesOf(roles, DEFAULT_ROLES),
    levels: namesOf(levels, DEFAULT_LEVELS),
    roleEnum: roles?.name ?? null,
    levelEnum: levels?.name ?? null,
  };
}

function enumOf(
  schema: GraphQLSchema,
  directive: string,
  argument: string,
  usualName: string,
): GraphQLEnumType | undefined {
  const declared = schema.getDirective(directive)?.args.find(({ name }) => name === argument);
  const type = declared ? getNamedType(declared.type) : schema.getType(usualName);
  return isEnumType(type) ? type : undefined;
}

function namesOf(type: GraphQLEnumType | undefined, defaults: readonly string[]): string[] {
  const names = type?.getValues().map(({ name }) => name) ?? [];
  return names.length > 0 ? names : [...defaults];
}
