import { GraphQLError } from 'graphql';
import type { Settings } from '../settings/settings.js';

export type BudgetLimits = Pick<Settings, 'maxResultFields' | 'maxResultBytes' | 'maxOperationMs'>;

/** Where the context of an operation holds its budget. */
export const BUDGET = Symbol('budget');

export interface BudgetContext {
  [BUDGET]?: OperationBudget | undefined;
}

/** What one operation, or one event of a subscription, may still spend. Once a limit is passed, it stays stopped. */
export class OperationBudget {
  /** What every field resolves to once the operation is stopped. */
  error: GraphQLError | undefined;
  /** The result's data, if the executor has kept count of its size. */
  measured: { readonly data: unknown; readonly mostBytes: number } | undefined;
  #fields = 0;
  #bytes = 0;
  #isAnswered = false;
  #timer: NodeJS.Timeout | undefined;
  readonly #deadline: number;
  readonly #waiting: ((error: GraphQLError) => void)[] = [];
  readonly #mutations: string[] = [];

  constructor(readonly limits: BudgetLimits) {
    this.#deadline = performance.now() + limits.maxOperationMs;
  }

  /** Is given the time, since no timer fires while resolvers keep the thread busy. */
  checkTime(now: number): GraphQLError | undefined {
    return this.error ?? (now > this.#deadline ? this.#timeOut() : undefined);
  }

  spendFields(count: number): GraphQLError | undefined {
    const { maxResultFields: max } = this.limits;
    if ((this.#fields += count) <= max) return this.error;
    return this.#stop('RESULT_TOO_LARGE', `The result has more than ${max} fields.`);
  }

  spendBytes(count: number): GraphQLError | undefined {
    return (this.#bytes += count) <= this.limits.maxResultBytes ? this.error : this.stopForBytes();
  }

  stopForBytes(): GraphQLError {
    return this.#stop('RESULT_TOO_LARGE', `The result is larger than ${this.limits.maxResultBytes} bytes.`);
  }

  /** Notes a root field of a mutation, so that the error can say which may have taken effect. */
  beginMutation(key: string): void {
    this.#mutations.push(key);
  }

  /** Calls `giveUp` when the operation is stopped, which the deadline does at the latest. */
  onStop(giveUp: (error: GraphQLError) => void): void {
    if (this.error) giveUp(this.error);
    else if (!this.#isAnswered) {
      this.#waiting.push(giveUp);
      this.#timer ??= setTimeout(() => this.#timeOut(), this.#deadline - performance.now()).unref();
    }
  }

  /** The limits still hold afterwards, because work under a field that has failed outlives the response. */
  answered(): void {
    this.#isAnswered = true;
    clearTimeout(this.#timer);
  }

  #timeOut(): GraphQLError {
    return this.#stop('OPERATION_TIMEOUT', `The operation took more than ${this.limits.maxOperationMs} ms.`);
  }

  #stop(code: string, reason: string): GraphQLError {
    if (this.error) return this.error;
    const started = this.#mutations;
    const advice =
      started.length === 0
        ? 'Select fewer fields, or ask for shorter lists.'
        : `The mutation was cut short and not undone: ${started.join(', ')} may have taken effect, and no later field was started. Check before you send it again.`;
    // An error that has a path is passed on as it is. Executors would otherwise make a copy for each place.
    const error = new GraphQLError(`${reason} ${advice}`, {
      path: [],
      extensions: { code, ...(started.length > 0 && { started }) },
    });
    this.error = error;
    for (const giveUp of this.#waiting.splice(0)) giveUp(error);
    return error;
  }
}
