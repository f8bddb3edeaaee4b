import {
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  isObjectType,
  OperationTypeNode,
  type GraphQLFieldResolver,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
} from 'graphql';
import type { FieldMeter, Hooks } from '../../executor/hooks.js';
import { asError, isPromiseLike, propertyReadBy, trustWrapper } from '../../guard/integration.js';
import { BUDGET, type BudgetContext, type OperationBudget } from './operation-budget.js';
import { selectionWidth } from './selection-width.js';

type Resolver = GraphQLFieldResolver<unknown, unknown>;

interface ChargedField {
  readonly resolve: Resolver;
  /** How many lists its type is within. */
  readonly depth: number;
  readonly isLeaf: boolean;
}

/** An error, with its stack, takes about as much memory as this many fields. */
const FIELDS_AN_ERROR = 10;
/** Reading the clock takes as long as a small resolver, so a field whose calls come this quickly may skip some reads. */
const QUICK_MS = 1;
const UNTIMED_CALLS = 15;

/** By the wrapper. */
const chargedFields = new WeakMap<Resolver, ChargedField>();

/**
 * Makes a protected schema's resolvers charge the operation's budget for what they return, before the executor
 * builds it. This is outside the guard, so that rows which a viewer may not see cannot be counted by the limit.
 *
 * @param sparesProperties Leaves the single properties that the planned executor reads without a resolver call.
 */
export function chargeResolvers(schema: GraphQLSchema, sparesProperties: boolean): void {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    // All schemas in a process share the introspection types.
    if (type.name.startsWith('__')) continue;
    for (const field of Object.values(type.getFields())) {
      const { resolve } = field;
      const depth = listDepth(field.type);
      const isLeaf = isLeafType(getNamedType(field.type));
      if (!resolve || (sparesProperties && isLeaf && depth === 0 && propertyReadBy(resolve))) continue;
      field.resolve = trustWrapper(charging({ resolve, depth, isLeaf }));
    }
  }
}

function listDepth(type: GraphQLOutputType): number {
  const nullable = getNullableType(type);
  return isListType(nullable) ? 1 + listDepth(nullable.ofType) : 0;
}

function charging(field: ChargedField): Resolver {
  const { resolve } = field;
  const wrapper: Resolver = (parent, args, context, info) => {
    const budget = (context as BudgetContext | undefined)?.[BUDGET];
    if (!budget) return resolve(parent, args, context, info);
    const meter = new Meter(budget, field, info);
    try {
      return meter.begin() ?? meter.charge(resolve(parent, args, context, info));
    } catch (thrown) {
      throw meter.chargeFailure(thrown);
    }
  };
  chargedFields.set(wrapper, field);
  return wrapper;
}

/** Lets the planned executor do the work of those wrappers, for the operation with this context. */
export function budgetHooks(context: unknown): Omit<Hooks, 'cacheHints'> {
  const budget = (context as BudgetContext)[BUDGET];
  if (!budget) return {};
  return {
    meterFor(wrapper, info) {
      const field = chargedFields.get(wrapper);
      return field && new Meter(budget, field, info);
    },
    onData(data, mostBytes) {
      budget.measured = { data, mostBytes };
    },
  };
}

/** Charges the calls of one field: a single one in a wrapper, and all of one run in the planned executor. */
class Meter implements FieldMeter {
  readonly resolve: Resolver;
  readonly #depth: number;
  readonly #width: number;
  /** The key of a mutation's root field. */
  readonly #mutation: string | null;
  #timedAt = -Infinity;
  #untimed = 0;

  constructor(
    private readonly budget: OperationBudget,
    { resolve, depth, isLeaf }: ChargedField,
    info: GraphQLResolveInfo,
  ) {
    this.resolve = resolve;
    this.#depth = depth;
    // A single leaf has been counted with its parent.
    this.#width = isLeaf ? Math.min(depth, 1) : selectionWidth(info);
    const { path, operation } = info;
    const isMutation = path.prev === undefined && operation.operation === OperationTypeNode.MUTATION;
    this.#mutation = isMutation ? String(path.key) : null;
  }

  begin(): Error | undefined {
    const { budget } = this;
    if (this.#untimed-- > 0) return budget.error;
    const now = performance.now();
    if (now - this.#timedAt < QUICK_MS) this.#untimed = UNTIMED_CALLS;
    this.#timedAt = now;
    if (!budget.checkTime(now) && this.#mutation !== null) budget.beginMutation(this.#mutation);
    return budget.error;
  }

  charge(value: unknown): unknown {
    return charge(this.budget, value, this.#depth, this.#width);
  }

  chargeFailure(thrown: unknown): unknown {
    return this.budget.spendFields(FIELDS_AN_ERROR) ?? thrown;
  }
}

/** The value, or the budget's error in its place. `width` is the cost of each item within `depth` lists. */
function charge(budget: OperationBudget, value: unknown, depth: number, width: number): unknown {
  if (isPromiseLike(value)) return chargeLater(budget, value, depth, width);
  if (depth > 0) return chargeList(budget, value, depth, width);
  if (typeof value === 'string' && budget.spendBytes(value.length)) return budget.error;
  return value === null || value === undefined ? value : (budget.spendFields(width) ?? value);
}

function chargeList(budget: OperationBudget, value: unknown, depth: number, width: number): unknown {
  if (typeof value !== 'object' || value === null || !(Symbol.iterator in value)) return value;

  const items = Array.isArray(value)
    ? value
    : take(value as Iterable<unknown>, budget.limits.maxResultFields + 1);
  const isFlat = depth === 1;
  const isPending = items.some(isPromiseLike);
  if (budget.spendFields(items.length * (isFlat ? width : 1))) {
    // Nobody will wait for the items, and an unheard failure would end the process.
    if (isPending) void Promise.allSettled(items);
    return budget.error;
  }
  if (isFlat && !isPending) return items;
  const charged = items.map((item) => charge(budget, item, depth - 1, isFlat ? 0 : width));
  // An executor does not look at the items after a required one that has failed.
  if (isPending) void Promise.allSettled(charged);
  return charged;
}

function chargeLater(
  budget: OperationBudget,
  value: PromiseLike<unknown>,
  depth: number,
  width: number,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    budget.onStop(resolve);
    value.then(
      (settled) => {
        try {
          resolve(charge(budget, settled, depth, width));
        } catch (thrown) {
          reject(asError(thrown));
        }
      },
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the resolver's own rejection
      (thrown: unknown) => reject(budget.spendFields(FIELDS_AN_ERROR) ?? thrown),
    );
  });
}

/** An iterable may be endless. */
function take(iterable: Iterable<unknown>, most: number): unknown[] {
  const items: unknown[] = [];
  for (const item of iterable) if (items.push(item) >= most) break;
  return items;
}
