import {
  defaultTypeResolver,
  isObjectType,
  TypeNameMetaFieldDef,
  type GraphQLAbstractType,
  type GraphQLObjectType,
  type GraphQLResolveInfo as Info,
  type ResponsePath as Path,
} from 'graphql';
import {
  after,
  DenialError,
  isPromiseLike,
  type Execution,
  type MaybePromise,
} from '../guard/integration.js';
import { CallSite, type Request } from './call-site.js';
import type { CompileSchedule } from './compile-schedule.js';
import { Failures } from './failures.js';
import { blankRow } from './object-builders.js';
import { ObjectUnderWay, pathOf, type FieldRunner } from './object-under-way.js';
import type { OperationPlan } from './operation-plan.js';
import { Container, continued, Pending, TURNS } from './pending.js';
import { Place } from './place.js';
import { SMALL_VALUE_BYTES } from './result-bytes.js';
import type { Row, Selection, Step } from './selection.js';
import { isSerialised, type Shape } from './shape.js';

/**
 * One execution of a plan. It decides nothing: every field goes through its guarded resolver, except a plain one
 * that the guard permits outright, or denies when no more denials are listed. Resolvers are called, and errors
 * listed, in the same order as by graphql-js.
 */
export class Run implements FieldRunner {
  readonly failures = new Failures();
  isExact = false;
  mostBytes = 0;
  readonly #sites = [] as (CallSite | undefined)[];

  constructor(
    private readonly plan: OperationPlan,
    private readonly request: Request,
    private readonly execution: Execution,
    private readonly isDue: CompileSchedule,
  ) {}

  /** A mutation's root fields: each begins when the one before it has finished. */
  inTurn({ steps, bytes }: Selection): unknown {
    this.isExact = true;
    this.mostBytes += bytes;
    const row = blankRow(steps);
    let done: unknown = row;
    for (const step of steps) {
      done = after(done, () => {
        const value = this.resolve(step, undefined, undefined);
        if (!(value instanceof Place)) {
          row[step.key] = value;
          return row;
        }
        const container = new Container(this, TURNS.chain);
        container.value = row;
        container.waitFor(value);
        return asPromise(container.pending);
      });
    }
    return done;
  }

  /** A query's root fields. */
  together(selection: Selection): unknown {
    const row = this.#fields(selection, undefined, undefined);
    return row instanceof Pending ? asPromise(row) : row;
  }

  resolve(step: Step, source: unknown, parent: Path | undefined): unknown {
    const { shape } = step;
    if (step.definition === TypeNameMetaFieldDef) return this.#counted(step.parentType.name);
    if (step.plain && parent && !shape.isRequired && this.execution.deniesUnlisted(step.plain)) return null;
    const path = pathOf(step, parent);
    const site = (this.#sites[step.index] ??= new CallSite(this.request, step, path));
    const info = site.infoAt(path);
    let value: unknown;
    try {
      value = site.call(source, info);
    } catch (thrown) {
      return this.failures.at(step, shape, path, thrown);
    }
    // A leaf's `info` is let go, so that it can be collected while the value is awaited.
    if (value instanceof Promise)
      return new Place(this, step, shape, path).await(value, shape.leaf ? null : info, site.meter);
    if (isSerialised(shape, value)) return this.#counted(value);
    // A denial is returned, and `complete` would throw it, which is slow.
    if (value instanceof DenialError) return this.failures.at(step, shape, path, value);
    return this.place(step, shape, path, value, info);
  }

  /** Fills one place of the response: a field, or an item of a list. Only leaves go without `info`. */
  place(step: Step, shape: Shape, path: Path, value: unknown, info: Info | null): unknown {
    try {
      if (isPromiseLike(value)) return new Place(this, step, shape, path).await(Promise.resolve(value), info);
      const completed = this.complete(step, shape, path, value, info);
      if (!(completed instanceof Pending)) return completed;
      const place = new Place(this, step, shape, path);
      completed.tell(place, TURNS.chain);
      return place;
    } catch (thrown) {
      return this.failures.at(step, shape, path, thrown);
    }
  }

  /** The value as the response will have it, or a `Pending`. */
  complete(step: Step, shape: Shape, path: Path, value: unknown, info: Info | null): unknown {
    if (isSerialised(shape, value)) return this.#counted(value);
    if (value instanceof Error) throw value;
    if (value === null || value === undefined) {
      if (!shape.isRequired) return null;
      throw new Error(`Cannot return null for non-nullable field ${nameOf(step)}.`);
    }
    if (shape.leaf) {
      const text = shape.leaf.serialize(value) ?? fail(step, `a value that ${shape.leaf.name} makes null`);
      return this.#after(text, (settled) => this.#counted(settled));
    }
    if (shape.item) return this.#list(step, shape.item, path, value, info);
    if (shape.object) return this.#object(step, shape.object, path, value, info as Info);
    return this.#member(step, shape.abstract as GraphQLAbstractType, path, value, info as Info);
  }

  #fields(selection: Selection, source: unknown, path: Path | undefined): unknown {
    if (this.isDue(selection)) this.plan.compile(selection);
    this.mostBytes += selection.bytes;
    const object = new ObjectUnderWay(this, source, path);
    const decisions = typeof source === 'object' && source !== null ? this.execution.decisions : null;
    let row: Row;
    try {
      row = selection.fill(source as Row, decisions, object);
    } catch (error) {
      if (!object.container) throw error;
      return object.container.failLater(error);
    }
    if (!object.container) return row;
    object.container.value = row;
    return object.container.pending;
  }

  #list(step: Step, shape: Shape, prev: Path, list: unknown, info: Info | null): unknown {
    if (typeof list !== 'object' || !(Symbol.iterator in (list as object)))
      throw new Error(`Expected Iterable, but did not find one for field "${nameOf(step)}".`);
    const items: unknown[] = [];
    let container: Container | undefined;
    for (const item of list as Iterable<unknown>) {
      const done = this.place(step, shape, { prev, key: items.length, typename: undefined }, item, info);
      if (done instanceof Place) {
        (container ??= new Container(this, TURNS.all)).value = items;
        items.push(container.waitFor(done));
      } else items.push(done);
    }
    this.mostBytes += items.length * SMALL_VALUE_BYTES;
    return container?.pending ?? items;
  }

  #member(step: Step, abstract: GraphQLAbstractType, path: Path, value: unknown, info: Info): unknown {
    const { schema, context } = this.request;
    const resolveType = abstract.resolveType ?? defaultTypeResolver;
    return this.#after(resolveType(value, context, info, abstract), (name) => {
      const type = typeof name === 'string' ? schema.getType(name) : undefined;
      if (!isObjectType(type) || !schema.isSubType(abstract, type))
        fail(
          step,
          `a value that resolves to no member of ${abstract.name}. Check __resolveType or __typename`,
        );
      return this.#object(step, type, path, value, info);
    });
  }

  #object(step: Step, type: GraphQLObjectType, path: Path, value: unknown, info: Info): unknown {
    const { variableValues, context } = this.request;
    const selection = this.plan.below(step, type, variableValues);
    if (!type.isTypeOf) return this.#fields(selection, value, path);
    return this.#after(type.isTypeOf(value, context, info), (fits) =>
      fits ? this.#fields(selection, value, path) : fail(step, `a value that is no ${type.name}`),
    );
  }

  /** A leaf's value. What a custom scalar's object will take is not known. */
  #counted(value: unknown): unknown {
    if (typeof value === 'string') this.mostBytes += value.length;
    else if (typeof value === 'object') this.mostBytes = Infinity;
    return value;
  }

  #after<T>(value: MaybePromise<T>, next: (value: T) => unknown): unknown {
    return isPromiseLike(value) ? continued(this, value, next) : next(value);
  }
}

function asPromise(pending: Pending): Promise<unknown> {
  return new Promise((fulfil, reject) => pending.tell({ fulfil, reject }, 0));
}

function nameOf({ parentType, definition }: Step): string {
  return `${parentType.name}.${definition.name}`;
}

function fail(step: Step, what: string): never {
  throw new Error(`${nameOf(step)} returned ${what}.`);
}
