import {
  isNonNullType,
  responsePathAsArray,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
} from 'graphql';
import type { Viewer } from '../../policy/types.js';
import type { Decisions } from '../decisions.js';
import { CheckedFields } from './checked-fields.js';
import { ConditionJudge } from './condition-judge.js';
import { DenialErrors, type DenialError, type ResponsePosition } from './denial-errors.js';
import { fieldChecks } from '../checks.js';
import { denialFor, type Denial } from '../denial.js';
import type { Guard } from '../guard.js';
import { rowLoader, type LoadRow } from './loaders.js';
import { after, withPromises, type MaybePromise } from '../maybe-promise.js';
import { shortLivedMap } from '../short-lived-map.js';
import type { CompiledField } from '../compile/compiled-schema.js';

type TypeName = ReturnType<GraphQLTypeResolver<unknown, unknown>>;

interface RelayState {
  /** By edge. */
  readonly nodes: Map<unknown, unknown>;
  /** By the value of `pageInfo`: its connection, and which edges of that are kept once that has been worked out. */
  readonly pages: Map<
    unknown,
    { readonly connection: unknown; readonly info: GraphQLResolveInfo; kept?: MaybePromise<unknown[] | null> }
  >;
}

/** One run of one operation, or one event of a subscription: a fixed viewer, and what it has been denied. */
export class Execution {
  readonly decisions: Decisions;
  readonly checkedFields: CheckedFields;
  #errors: DenialErrors | undefined;
  #judge: ConditionJudge | undefined;
  #reported: Set<string> | undefined;
  #relay: RelayState | undefined;
  #denials: Map<CompiledField, Denial> | undefined;
  #loadRow: LoadRow | undefined;
  #types: Map<string, Map<unknown, TypeName>> | undefined;

  constructor(
    readonly guard: Guard,
    readonly viewer: Viewer,
    readonly context: unknown,
    /** The one instant that conditions see. */
    readonly now = Date.now(),
  ) {
    this.decisions = guard.decisionsOf(viewer);
    this.checkedFields = executionsOf(guard).checkedFields;
  }

  /** What a denied place resolves to. */
  deny(denial: () => Denial, location: ResponsePosition): DenialError | null {
    if (this.guard.onlyReports) {
      const made = denial();
      this.#reportOnce(made.coordinate, () => made);
      return null;
    }
    return (this.#errors ??= new DenialErrors()).add(() => {
      const made = denial();
      this.#report(made);
      return made;
    }, location);
  }

  /** A quick null for a nullable field that is denied, once denials are only being counted. A no decides nothing. */
  deniesUnlisted(field: CompiledField): boolean {
    return this.#errors !== undefined && !this.decisions.permits(field) && this.#errors.addUnlisted();
  }

  /** Why a field is not permitted. It is worded once, however many rows have the field. */
  denialOf(field: CompiledField): Denial {
    const { viewer, guard } = this;
    let denial = (this.#denials ??= new Map<CompiledField, Denial>()).get(field);
    if (!denial)
      this.#denials.set(
        field,
        (denial = denialFor(viewer, field.coordinate, fieldChecks(guard.compiled, viewer, field))),
      );
    return denial;
  }

  /** Rows that drop out get no error. The application still hears, once, of those that lacked a property. */
  reportDropped(coordinate: string, denial: () => Denial): void {
    if (this.guard.onlyReports || this.#judge?.missing.has(coordinate)) this.#reportOnce(coordinate, denial);
  }

  #reportOnce(coordinate: string, denial: () => Denial): void {
    if (this.#reported?.has(coordinate)) return;
    (this.#reported ??= new Set()).add(coordinate);
    this.#report(denial());
  }

  #report(denial: Denial): void {
    const { onlyReports, options } = this.guard;
    const missing = this.#judge?.missing.get(denial.coordinate);
    options.onDenial?.(
      { ...denial, ...(missing && { missing: [...missing] }), ...(onlyReports && { observed: true }) },
      this.context,
    );
  }

  /** What the guard has resolved ahead of the executor, or must remember, for Relay's connections. */
  get relay(): RelayState {
    return (this.#relay ??= { nodes: new Map(), pages: new Map() });
  }

  get judge(): ConditionJudge {
    return (this.#judge ??= new ConditionJudge(this.guard, this.viewer, this.context, this.now));
  }

  /** Called before each root field. */
  forgetRelations(): void {
    this.#judge?.forgetRelations();
  }

  /** The object type of a value of an abstract type. `resolveType` is asked the first time only. */
  settleType(abstract: string, value: unknown, resolveType: () => TypeName): TypeName {
    const settled = (this.#types ??= new Map<string, Map<unknown, TypeName>>());
    const byValue = settled.get(abstract) ?? new Map<unknown, TypeName>();
    settled.set(abstract, byValue);
    if (!byValue.has(value)) byValue.set(value, withPromises(resolveType(), false) as TypeName);
    return byValue.get(value);
  }

  loadRow(type: string, id: string): Promise<unknown> {
    return (this.#loadRow ??= rowLoader(this.guard.options.loaders ?? {}, this.context))(type, id);
  }
}

/** Its path is worked out only if an error is made. */
class FieldPosition implements ResponsePosition {
  constructor(
    private readonly info: GraphQLResolveInfo,
    readonly nodes: ResponsePosition['nodes'],
  ) {}

  get path(): ResponsePosition['path'] {
    return responsePathAsArray(this.info.path);
  }

  get nullable(): boolean {
    return !isNonNullType(this.info.returnType);
  }
}

export function positionOfField(info: GraphQLResolveInfo, nodes = info.fieldNodes): ResponsePosition {
  return new FieldPosition(info, nodes);
}

interface Entry {
  readonly key: object;
  readonly context: unknown;
  execution: MaybePromise<Execution>;
  /** The execution's, once it is ready. */
  decisions: Decisions | undefined;
}

/**
 * Finds the Execution that a resolver call belongs to. A context may outlive an operation, as on a
 * WebSocket, so the key is the object of coerced variables, which executors make anew for each run.
 */
export class Executions {
  readonly checkedFields: CheckedFields;
  readonly #entries = shortLivedMap<Entry>();
  #last: Entry | undefined;

  constructor(readonly guard: Guard) {
    this.checkedFields = new CheckedFields(guard.compiled);
  }

  of(context: unknown, info: GraphQLResolveInfo): MaybePromise<Execution> {
    if (this.#last?.key !== info.variableValues) this.#last = this.#entries.get(info.variableValues);
    const entry = this.#last;
    return entry !== undefined && entry.context === context ? entry.execution : this.begin(context, info);
  }

  /** A quick yes for a call below the root that belongs to the same execution as the one before it. A no decides nothing. */
  hasPermitted(field: CompiledField, context: unknown, info: GraphQLResolveInfo): boolean {
    const entry = this.#last;
    if (entry === undefined || entry.key !== info.variableValues || entry.context !== context) return false;
    return (
      info.path.prev !== undefined && entry.decisions !== undefined && entry.decisions.permitsOutright(field)
    );
  }

  /** Reads the viewer afresh. */
  begin(
    context: unknown,
    info: Pick<GraphQLResolveInfo, 'variableValues'>,
    now?: number,
  ): MaybePromise<Execution> {
    const execution = after(
      this.guard.viewerOf(context),
      (viewer) => new Execution(this.guard, viewer, context, now),
    );
    const entry: Entry = { key: info.variableValues, context, execution, decisions: undefined };
    entry.execution = after(execution, (ready) => {
      entry.decisions = ready.decisions;
      return (entry.execution = ready);
    });
    this.#entries.set(entry.key, (this.#last = entry));
    return entry.execution;
  }
}

const executionsByGuard = new WeakMap<Guard, Executions>();

/** The one `Executions` that a guard's resolvers and the planned executor share. */
export function executionsOf(guard: Guard): Executions {
  let executions = executionsByGuard.get(guard);
  if (!executions) executionsByGuard.set(guard, (executions = new Executions(guard)));
  return executions;
}
