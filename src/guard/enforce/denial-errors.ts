import { GraphQLError, type ASTNode, type GraphQLErrorOptions } from 'graphql';
import type { Denial } from '../denial.js';

export const MAX_DENIAL_ERRORS = 100;

/** Where a denial goes in the response. */
export interface ResponsePosition {
  readonly nodes: readonly ASTNode[];
  readonly path: readonly (string | number)[];
  /** Whether a plain null is allowed there. */
  readonly nullable: boolean;
}

/** A denial as the executor reports it. It has its path already, so executors pass it on unwrapped. */
export class DenialError extends GraphQLError {
  /** Whether the whole operation was refused before any resolver ran. */
  refusesOperation = false;
}

/** A stack trace is much of an error's cost, and would show only the guard. */
function denialError(message: string, options: GraphQLErrorOptions): DenialError {
  const limit = Error.stackTraceLimit;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return new DenialError(message, options);
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

/** Makes an instance of `DenialError` without running its constructors. */
const Unconstructed = Object.assign(function () {}, {
  prototype: DenialError.prototype,
}) as unknown as new () => DenialError;

/** Another error that differs only in its path. GraphQLError's constructor takes some fifty times as long. */
class RepeatedDenial extends Unconstructed {
  readonly #first: DenialError;

  constructor(first: DenialError, path: ResponsePosition['path']) {
    super();
    this.#first = first;
    const own = this as { -readonly [Key in keyof DenialError]: DenialError[Key] };
    own.message = first.message;
    own.path = path;
    own.locations = first.locations;
    own.extensions = { ...first.extensions };
    own.refusesOperation = first.refusesOperation;
  }

  // What a GraphQLError does not enumerate is read from the first, until it is set.
  static {
    for (const key of ['name', 'stack', 'nodes', 'source', 'positions', 'originalError'] as const) {
      Object.defineProperty(this.prototype, key, {
        get(this: object) {
          return #first in this ? this.#first[key] : undefined;
        },
        set(this: object, value: unknown) {
          Object.defineProperty(this, key, { value, writable: true, configurable: true });
        },
      });
    }
  }
}

/** The denial errors of one response: the first hundred, then one that counts the rest. */
export class DenialErrors {
  #count = 0;
  #summary: DenialError | undefined;
  readonly #first = new Map<Denial, { readonly nodes: unknown; readonly error: DenialError }>();

  /** What the denied place resolves to: an error, or null once errors are only being counted. */
  add(denial: () => Denial, position: ResponsePosition): DenialError | null {
    // Only an error can null the parent of a non-null field, so there the summary is raised again.
    if (this.addUnlisted()) return position.nullable ? null : (this.#summary as DenialError);
    if (++this.#count <= MAX_DENIAL_ERRORS) return this.#listed(denial(), position);

    const { nodes, path } = position;
    const extensions = { code: denial().code, omitted: 1 };
    return (this.#summary = denialError('1 more denial is not listed.', { nodes, path, extensions }));
  }

  /** Counts a denial in the summary, if there is one yet. */
  addUnlisted(): boolean {
    if (!this.#summary) return false;
    const omitted = ++this.#count - MAX_DENIAL_ERRORS;
    this.#summary.message = `${omitted} more denials are not listed.`;
    this.#summary.extensions.omitted = omitted;
    return true;
  }

  #listed(denial: Denial, { nodes, path }: ResponsePosition): DenialError {
    const first = this.#first.get(denial);
    if (first?.nodes === nodes) return new RepeatedDenial(first.error, path);
    const { message, ...extensions } = denial;
    const error = denialError(message, { nodes, path, extensions });
    this.#first.set(denial, { nodes, error });
    return error;
  }
}
