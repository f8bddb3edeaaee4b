import type { GraphQLFieldResolver, GraphQLResolveInfo } from 'graphql';
import { admit } from './admit.js';
import { Execution, placeOfField } from './execution.js';
import type { Guard } from './guard.js';
import type { FieldPlan } from './plan.js';
import { refuseOperation } from './refuse-operation.js';

type Subscribe = GraphQLFieldResolver<unknown, unknown, unknown>;

/** The last event of a stream whose viewer has lost access. The field's resolver turns it into its error. */
export class StreamEnd {
  constructor(readonly error: Error) {}
}

/** Checks a subscription before `subscribe` runs and again for every event. */
export function guardSubscription(guard: Guard, field: FieldPlan, subscribe: Subscribe): Subscribe {
  async function objection(
    root: unknown,
    args: unknown,
    context: unknown,
    info: GraphQLResolveInfo,
  ): Promise<Error | null> {
    const execution = new Execution(guard, await guard.viewerOf(context), context);
    const refusal = refuseOperation(execution, info);
    if (refusal) return refusal;
    const denial = await admit(execution, field, root, args);
    return denial && execution.deny(denial, placeOfField(info));
  }

  return async (root, args, context, info) => {
    const check = (): Promise<Error | null> => objection(root, args, context, info);
    const error = await check();
    if (error) throw error;

    const source = await subscribe(root, args, context, info);
    if (typeof source !== 'object' || source === null || !(Symbol.asyncIterator in source)) return source;
    return checkedStream((source as AsyncIterable<unknown>)[Symbol.asyncIterator](), check, (recheck) =>
      guard.options.watch?.(context, recheck),
    );
  };
}

/** Not a generator, because a generator cannot be closed while it waits for the next event. */
function checkedStream(
  source: AsyncIterator<unknown>,
  check: () => Promise<Error | null>,
  watch: (recheck: () => void) => (() => void) | undefined,
): AsyncIterableIterator<unknown> {
  const done = { done: true, value: undefined } as const;
  const waiting = new Set<(result: typeof done) => void>();
  let closed = false;
  let last: StreamEnd | undefined;
  let unwatch: (() => void) | undefined = undefined;

  function close(): void {
    if (closed) return;
    closed = true;
    unwatch?.();
    for (const wake of waiting) wake(done);
    // Not awaited, since the source may be such a generator. Its failure to close has nobody left to hear it.
    (async () => source.return?.())().catch(() => undefined);
  }

  async function recheck(): Promise<void> {
    const error = await check().catch((thrown: unknown) =>
      thrown instanceof Error ? thrown : new Error(String(thrown)),
    );
    if (!error || closed) return;
    last = new StreamEnd(error);
    close();
  }

  function nextEvent(): Promise<IteratorResult<unknown>> {
    return new Promise((resolve, reject) => {
      waiting.add(resolve);
      void Promise.resolve(source.next())
        .then(resolve, reject)
        .finally(() => waiting.delete(resolve));
    });
  }

  function farewell(): IteratorResult<unknown> {
    const value = last;
    last = undefined;
    return value ? { done: false, value } : done;
  }

  async function next(): Promise<IteratorResult<unknown>> {
    try {
      const event = closed ? done : await nextEvent();
      if (event.done) close();
      else await recheck();
      return closed ? farewell() : event;
    } catch (error) {
      close();
      throw error;
    }
  }

  unwatch = watch(() => void recheck());
  return {
    next,
    return() {
      close();
      last = undefined;
      return Promise.resolve(done);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
