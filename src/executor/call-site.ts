import {
  defaultFieldResolver,
  getArgumentValues,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo as Info,
  type ResponsePath as Path,
} from 'graphql';
import type { FieldMeter, Hooks } from './hooks.js';
import type { Step } from './selection.js';

type HintedInfo = Info & { cacheControl?: unknown };

/** What all the resolver calls of one run have in common. */
export interface Request extends Pick<Info, 'schema' | 'fragments' | 'operation' | 'variableValues'> {
  readonly context: unknown;
  readonly hooks: Hooks;
}

/** Calls the resolver of one step within one run. */
export class CallSite {
  readonly meter: FieldMeter | undefined;
  readonly #resolve: GraphQLFieldResolver<unknown, unknown>;
  // Applications key per-request state by this list, so no two runs may share it.
  readonly #fieldNodes: Info['fieldNodes'];
  readonly #returnType: Info['returnType'];

  constructor(
    private readonly request: Request,
    private readonly step: Step,
    path: Path,
  ) {
    const { resolve = defaultFieldResolver, type } = step.definition;
    this.#fieldNodes = [...step.nodes];
    this.#returnType = type;
    const { cacheHints, meterFor } = request.hooks;
    // A lazy list may set a cache hint as it is read. The wrapper reads it before the hint is taken.
    const needsWrapper = step.shape.item !== null && cacheHints !== undefined && !cacheHints.shared();
    this.meter = needsWrapper ? undefined : meterFor?.(resolve, this.infoAt(path));
    this.#resolve = this.meter?.resolve ?? resolve;
  }

  infoAt(path: Path): Info {
    const { request, step } = this;
    const info: HintedInfo = {
      fieldName: step.name,
      fieldNodes: this.#fieldNodes,
      returnType: this.#returnType,
      parentType: step.parentType,
      path,
      schema: request.schema,
      fragments: request.fragments,
      rootValue: undefined,
      operation: request.operation,
      variableValues: request.variableValues,
    };
    const shared = request.hooks.cacheHints?.shared();
    if (shared) info.cacheControl = shared;
    return info;
  }

  /** A promise is not charged here: its `Place` charges what it settles to. */
  call(source: unknown, info: Info): unknown {
    const { request, step, meter } = this;
    const args = step.hasArguments
      ? getArgumentValues(step.definition, step.nodes[0], request.variableValues)
      : {};
    if (!meter) return this.#unmetered(source, args, info);
    const refusal = meter.begin();
    if (refusal) return refusal;
    try {
      const value = this.#unmetered(source, args, info);
      return value instanceof Promise ? value : meter.charge(value);
    } catch (thrown) {
      throw meter.chargeFailure(thrown);
    }
  }

  #unmetered(source: unknown, args: Record<string, unknown>, info: Info): unknown {
    const { context, hooks } = this.request;
    const resolve = this.#resolve;
    return hooks.cacheHints && (info as HintedInfo).cacheControl === undefined
      ? hooks.cacheHints.call(resolve, source, args, info)
      : resolve(source, args, context, info);
  }
}
