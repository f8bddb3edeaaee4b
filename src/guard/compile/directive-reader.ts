import { isInterfaceType, isObjectType, type GraphQLArgument, type GraphQLSchema } from 'graphql';
import type { Requirement } from '../../policy/types.js';
import { directiveUses, type Annotated, type DirectiveName, type DirectiveUse } from './directive-uses.js';
import type { DeclaredCondition, DeclaredRequirement } from './compiled-schema.js';
import type { Surroundings } from './conditions/compile-condition.js';
import { ConditionReader, messageOf } from './conditions/condition-reader.js';
import type { DirectiveMappings } from './directive-mappings.js';
import { Misuse, nonEmpty, text } from './misuse.js';
import { levelProblem, roleProblem, vocabularyOf, type Vocabulary } from './vocabulary.js';

/** Where a directive stands. Nothing can be enforced `elsewhere`. */
export type Position = 'object' | 'interface' | 'field' | 'input' | 'elsewhere';

/** What the directives on one part of a schema say. */
export interface Declared {
  /** Whether there is any access directive, `@public` included. */
  readonly marked: boolean;
  readonly requirements: readonly DeclaredRequirement[];
  readonly conditions: readonly DeclaredCondition[];
}

const GRAMMAR: Record<DirectiveName, { positions: Position[]; args: string[] }> = {
  auth: {
    positions: ['object', 'interface', 'field', 'input'],
    args: ['requires', 'permissions', 'anyPermission', 'in', 'when', 'type', 'arg', 'message'],
  },
  level: { positions: ['object', 'interface', 'field', 'input'], args: ['min'] },
  owner: { positions: ['object', 'field'], args: ['field', 'unless', 'unlessPermission', 'type', 'arg'] },
  guest: { positions: ['field'], args: [] },
  public: { positions: ['object', 'interface', 'field'], args: ['when', 'type', 'arg', 'message'] },
};

const POSITION_NAMES: Record<Position, string> = {
  object: 'object types',
  interface: 'interfaces',
  field: 'fields',
  input: 'arguments of fields, input fields',
  elsewhere: '',
};

const NOTHING: Declared = { marked: false, requirements: [], conditions: [] };

export interface ReaderOptions {
  /** The names of the application's predicates. Without it, conditions may call any. */
  readonly predicates?: readonly string[] | undefined;
  readonly mappings: DirectiveMappings;
  /** Whether the directives that stand at a coordinate count. One that does not is still checked for faults. */
  readonly keeps: (coordinate: string, isBuiltIn: boolean) => boolean;
}

/** Turns directives into requirements, and collects what is wrong with them. */
export class DirectiveReader {
  readonly requirements: Requirement[] = [];
  readonly problems = new Set<string>();
  readonly vocabulary: Vocabulary;
  readonly conditions: ConditionReader;
  readonly mappedRoles = new Set<string>();
  readonly #ids = new Map<string, number>();
  readonly #declared = new Map<Annotated, Declared>();

  constructor(
    readonly schema: GraphQLSchema,
    private readonly options: ReaderOptions,
  ) {
    this.vocabulary = vocabularyOf(schema);
    this.conditions = new ConditionReader(schema, this.vocabulary, options.predicates);
  }

  read(part: Annotated, position: Position, coordinate: string): Declared {
    const known = this.#declared.get(part);
    if (known) return known;
    const uses = directiveUses(this.schema, part, this.options.mappings);
    if (uses.length === 0) return NOTHING;
    const declared = this.#compile(
      uses,
      position,
      coordinate,
      this.#surroundings(part, position, coordinate),
    );
    this.#declared.set(part, declared);
    return declared;
  }

  declare(requirement: Requirement, source: string): DeclaredRequirement {
    const key = JSON.stringify(requirement);
    const id = this.#ids.get(key) ?? this.requirements.push(requirement) - 1;
    this.#ids.set(key, id);
    return { id, requirement, source };
  }

  #surroundings(part: Annotated, position: Position, coordinate: string): Surroundings {
    const [holder = '', field = ''] = coordinate.split(/[.(]/);
    const type = this.schema.getType(holder);
    const args = isObjectType(type) || isInterfaceType(type) ? type.getFields()[field]?.args : undefined;
    return position === 'input' ? { args, value: (part as GraphQLArgument).type } : { holder, args };
  }

  #compile(uses: DirectiveUse[], position: Position, coordinate: string, around: Surroundings): Declared {
    const requirements: DeclaredRequirement[] = [];
    const conditions: DeclaredCondition[] = [];
    for (const use of uses) {
      const source = `@${use.mapped?.from ?? use.name} on ${coordinate}${use.location}`;
      try {
        if (use.mapped?.problem) throw new Misuse(use.mapped.problem);
        checkGrammar(use, position);
        const message = messageOf(use);
        const { audience, ...rights } = this.#requirement(use);
        const own = this.conditions.read(use, rights, around, source);
        if (!this.options.keeps(coordinate, use.isBuiltIn)) continue;
        // With `in`, the roles and permissions are asked for in the condition.
        const global = { audience, ...('in' in use.args ? {} : rights) };
        if (use.name !== 'public') requirements.push({ ...this.declare(global, source), message });
        // A sign-in is all that the viewer's part of `@owner` asks.
        for (const condition of use.name === 'owner' ? [] : own)
          requirements.push({ ...this.declare({ audience: 'ANYONE' }, source), condition, message });
        conditions.push(...own);
      } catch (error) {
        if (!(error instanceof Misuse)) throw error;
        this.problems.add(`${source} ${error.message}`);
      }
    }
    return { marked: true, requirements, conditions };
  }

  #requirement({ name, args, mapped }: DirectiveUse): Requirement {
    if (name === 'guest') return { audience: 'GUESTS' };
    const list = (argument: string): string[] | undefined =>
      argument in args ? nonEmpty(args[argument], argument) : undefined;
    const minLevel = name === 'level' ? text(args.min, 'min') : undefined;
    const [roles, permissions, anyPermission] = ['requires', 'permissions', 'anyPermission'].map(list);
    // The application's own directives need no enum of roles.
    for (const role of mapped ? (roles ?? []) : []) this.mappedRoles.add(role);
    const problem = minLevel
      ? levelProblem(this.vocabulary, minLevel)
      : !mapped && roles?.map((role) => roleProblem(this.vocabulary, role)).find(Boolean);
    if (problem) throw new Misuse(problem);
    return {
      audience: 'MEMBERS',
      ...(roles && { roles }),
      ...(permissions && { permissions }),
      ...(anyPermission && { anyPermission }),
      ...(minLevel && { minLevel }),
    };
  }
}

function checkGrammar(use: DirectiveUse, position: Position): void {
  const { positions, args } = GRAMMAR[use.name];
  if (!positions.includes(position)) {
    const places = positions.map((each) => POSITION_NAMES[each]).join(', ');
    throw new Misuse(`cannot be enforced there.\nMove it. It works on: ${places}.`);
  }
  const unknown = Object.keys(use.args).find((name) => !args.includes(name));
  if (unknown !== undefined) {
    throw new Misuse(`has the unknown argument "${unknown}".\nIt takes: ${args.join(', ') || 'none'}.`);
  }
  if (use.folded) {
    throw new Misuse(
      `may have been merged with another use of @${use.mapped?.from ?? use.name}, which loosens both.\nDeclare the directive "repeatable".`,
    );
  }
}
