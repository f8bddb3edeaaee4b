import { isAbstractType, type GraphQLAbstractType, type GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Viewer } from '../../policy/types.js';
import { buildView } from './build-view.js';
import { guardOf } from '../guard.js';
import type { MaybePromise } from '../maybe-promise.js';
import { visibilityOf, type Visibility } from './visibility.js';

const KEPT_VIEWS = 64;
/** Types, fields and arguments over all the kept views of one schema. A part takes about 500 bytes. */
const KEPT_PARTS = 100_000;

const viewsBySchema = new WeakMap<GraphQLSchema, LRUCache<string, GraphQLSchema>>();
const viewsByType = new WeakMap<GraphQLAbstractType, GraphQLSchema>();

/** A viewer's schema, for callers that only read it. It is built on first use, and shared by viewers who are permitted the same. */
export function schemaFor(schema: GraphQLSchema, viewer: Viewer): GraphQLSchema {
  const { compiled, decisionsOf } = guardOf(schema);
  const visibility = visibilityOf(compiled, decisionsOf(viewer));
  return (
    viewsOf(schema).get(visibility.signature) ??
    keep(schema, visibility, buildView(schema, compiled, visibility).finish())
  );
}

/** Takes every step of some work, and may let other work run between them. */
export type StepRunner = (steps: Iterable<void>) => Promise<void>;

/** Builds a viewer's schema a type at a time, unless it is kept already. `schemaFor` then only has to find it. */
export function prepareSchemaFor(schema: GraphQLSchema, viewer: Viewer, run: StepRunner): MaybePromise<void> {
  const { compiled, decisionsOf } = guardOf(schema);
  const visibility = visibilityOf(compiled, decisionsOf(viewer));
  const isKept = (): boolean => viewsOf(schema).has(visibility.signature);

  // Another request may build the same view before the first step, or before the last.
  function* steps(): Iterable<void> {
    if (isKept()) return;
    const draft = buildView(schema, compiled, visibility);
    for (const type of draft.types) {
      if ('getFields' in type) type.getFields();
      yield;
    }
    if (!isKept()) keep(schema, visibility, draft.finish());
  }
  return isKept() ? undefined : run(steps());
}

function viewsOf(schema: GraphQLSchema): LRUCache<string, GraphQLSchema> {
  let views = viewsBySchema.get(schema);
  if (!views) viewsBySchema.set(schema, (views = new LRUCache({ max: KEPT_VIEWS, maxSize: KEPT_PARTS })));
  return views;
}

function keep(schema: GraphQLSchema, { signature, size }: Visibility, view: GraphQLSchema): GraphQLSchema {
  viewsOf(schema).set(signature, view, { size: Math.min(size, KEPT_PARTS) || 1 });
  for (const type of Object.values(view.getTypeMap())) if (isAbstractType(type)) viewsByType.set(type, view);
  return view;
}

/** The view that an interface or union was copied into, if any. */
export function viewHolding(type: GraphQLAbstractType): GraphQLSchema | undefined {
  return viewsByType.get(type);
}
