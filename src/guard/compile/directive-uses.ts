import { isNamedType, Kind, valueFromASTUntyped, type ConstDirectiveNode, type GraphQLSchema } from 'graphql';
import { defaultOf } from './default-of.js';
import type { DirectiveMappings } from './directive-mappings.js';
import { locationOf } from './schema-error.js';

export const DIRECTIVE_NAMES = ['auth', 'level', 'owner', 'guest', 'public'] as const;
/** The name under which the built-in API's schema is parsed. */
export const BUILT_IN_SOURCE = 'fieldwarden/schema/access.graphql';
export type DirectiveName = (typeof DIRECTIVE_NAMES)[number];

/** One access directive as it was written, not yet checked. */
export interface DirectiveUse {
  readonly name: DirectiveName;
  readonly args: Readonly<Record<string, unknown>>;
  /** ` (file:line)`, where that is known. */
  readonly location: string;
  /** Whether schema merging may have folded several uses into this one. */
  readonly folded: boolean;
  /** Set when the use is one of the application's own directives, which the `directives` option maps to `name`. */
  readonly mapped?: { readonly from: string; readonly problem?: string | undefined };
  /** Whether it stands in the built-in API. */
  readonly isBuiltIn: boolean;
}

interface WithDirectives {
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
}

/** Any part of a schema that can carry directives. */
export interface Annotated {
  readonly astNode?: WithDirectives | null | undefined;
  readonly extensionASTNodes?: readonly WithDirectives[];
  readonly extensions?: object | null;
}

/** Any directive as it was written. A code-first builder may put anything in its name. */
interface WrittenDirective {
  readonly name: unknown;
  readonly args: unknown;
  readonly node: ConstDirectiveNode | undefined;
}

/** The access directives on `part`. */
export function directiveUses(
  schema: GraphQLSchema,
  part: Annotated,
  mappings: DirectiveMappings,
): DirectiveUse[] {
  const all = writtenDirectives(part);
  if (all.length === 0) return [];
  return all.flatMap(({ name, args: given, node }): DirectiveUse | [] => {
    if (typeof name !== 'string') return [];
    const isBuiltIn = isDirectiveName(name) && node?.loc?.source.name === BUILT_IN_SOURCE;
    const mapping = isBuiltIn ? undefined : mappings.get(name);
    if (!mapping && !isDirectiveName(name)) return [];

    const written = asArguments(given) as DirectiveUse['args'];
    // The defaults of a directive that the application has redefined have another meaning.
    const args = { ...(isBuiltIn && mappings.has(name) ? {} : declaredDefaults(schema, name)), ...written };
    const folded = node !== undefined && !schema.getDirective(name)?.isRepeatable && isFolded(node, part);
    const use = { location: locationOf(node), folded, isBuiltIn };
    if (!mapping) return { ...use, name: name as DirectiveName, args };
    const { problem, ...meaning } = mapping(args);
    return { ...use, ...meaning, mapped: { from: name, problem } };
  });
}

/** Every directive on `part`: from its SDL, its `extend` blocks and `extensions.directives`. */
export function writtenDirectives(part: Annotated): WrittenDirective[] {
  const uses: WrittenDirective[] = [];
  const listed = (part.extensions as { directives?: unknown } | null | undefined)?.directives;
  // Most parts have none.
  if (!listed && !part.astNode?.directives?.length && !part.extensionASTNodes?.length) return uses;
  const add = (name: unknown, args: unknown, node?: ConstDirectiveNode): void => {
    uses.push({ name, args, node });
  };

  for (const holder of [part.astNode, ...(part.extensionASTNodes ?? [])]) {
    for (const node of holder?.directives ?? []) {
      // Read as written: an enum's internal values are not role names.
      const args = node.arguments?.map(
        ({ name, value }) => [name.value, valueFromASTUntyped(value)] as const,
      );
      add(node.name.value, Object.fromEntries(args ?? []), node);
    }
  }

  // Code-first builders write `[{ name, args }]`, `{ name: args }` or `{ name: [args] }`.
  if (Array.isArray(listed)) {
    for (const use of listed as (string | { name?: unknown; args?: unknown })[]) {
      if (typeof use === 'string') add(use, undefined);
      else add(use.name, use.args);
    }
  } else if (typeof listed === 'object' && listed !== null) {
    for (const [name, args] of Object.entries(listed)) {
      const repeats: unknown[] = Array.isArray(args) && args.length > 0 ? args : [args];
      for (const each of repeats) add(name, each);
    }
  }
  return uses;
}

export function isDirectiveName(name: unknown): name is DirectiveName {
  return (DIRECTIVE_NAMES as readonly unknown[]).includes(name);
}

/** Anything but an object or `true` becomes an argument that no directive takes, and so an error. */
function asArguments(args: unknown): object {
  if (args === undefined || args === true) return {};
  if (typeof args === 'object' && args !== null && !Array.isArray(args)) return args;
  return { [JSON.stringify(args)]: args };
}

/** The defaults of an application's own definition, such as `requires: Role = ADMIN`. */
function declaredDefaults(schema: GraphQLSchema, name: string): Record<string, unknown> {
  const defaults: Record<string, unknown> = {};
  for (const argument of schema.getDirective(name)?.args ?? []) {
    const written = argument.astNode?.defaultValue;
    const value = written ? valueFromASTUntyped(written) : defaultOf(argument);
    if (value !== undefined) defaults[argument.name] = value;
  }
  return defaults;
}

/** A folded use has values from elsewhere in the text. With no locations, any use on a type may be one. */
function isFolded({ loc, arguments: args = [] }: ConstDirectiveNode, part: Annotated): boolean {
  // A code-first builder derives its nodes from `extensions.directives`, where each use is read unfolded.
  if (!loc) return args.length > 0 && isNamedType(part) && !part.extensions.directives;
  return args
    .flatMap(({ value }) => (value.kind === Kind.LIST ? value.values : [value]))
    .some(({ loc: at }) => at && (at.source !== loc.source || at.start < loc.start || at.end > loc.end));
}
