// Servers and tools set resolvers after `protectSchema` has returned: Mercurius in place, `addResolversToSchema`
// in a copy. Whatever they set is put behind the guard.
import {
  defaultFieldResolver,
  isAbstractType,
  isObjectType,
  type GraphQLAbstractType,
  type GraphQLField,
  type GraphQLSchema,
} from 'graphql';
import { hasFields } from '../compile/compile-schema.js';
import type { CompiledField } from '../compile/compiled-schema.js';
import type { Resolver } from '../copy-schema.js';
import { executionsOf } from '../enforce/execution.js';
import { guardResolver, guardTypeResolver } from '../enforce/guard-resolver.js';
import { guardSubscription } from '../enforce/guard-subscription.js';
import type { Guard } from '../guard.js';
import { withHiddenDefaults, withoutHiddenDefaults } from '../views/hidden-defaults.js';
import { guardEntities, isEntities } from './subgraph.js';
import { isProxy } from './delegation.js';
import { guardProxy } from './guard-proxy.js';
import { holdProperty, holdResolve } from './hold-property.js';

type Field = GraphQLField<unknown, unknown>;
/** What `protectSchema` returned, a copy of it, or a viewer's part of it. */
type Origin = 'original' | 'copy' | 'view';

/** Each guarded resolver: what it guards, and the application's resolver within it. */
const guardedResolvers = new WeakMap<object, { readonly field: CompiledField; readonly inner: Resolver }>();
const trustedWrappers = new WeakSet<object>();
/** The schemas, types and fields that have been dealt with. */
const kept = new WeakSet<object>();

/** Marks a resolver that always calls the guarded one which it replaces, so that it needs no guard of its own. */
export function trustWrapper<Wrapper extends object>(wrapper: Wrapper): Wrapper {
  trustedWrappers.add(wrapper);
  return wrapper;
}

/** Apollo Server wraps every field to tell its plugins of each call, denied ones included. */
function isTrusted(resolver: Resolver): boolean {
  return (
    trustedWrappers.has(resolver) ||
    /^\(source, args, contextValue, info\) => \{\s+const willResolveField =/.test(String(resolver))
  );
}

/** Guards the fields of a schema that `guard` was compiled for, or of a copy, now and whenever they are set. */
export function keepGuarded(schema: GraphQLSchema, guard: Guard, origin: Origin = 'original'): void {
  keepFields(schema, () => guard, origin);
  for (const type of Object.values(schema.getTypeMap()).filter(isAbstractType)) {
    if (kept.has(type)) continue;
    kept.add(type);
    holdProperty<GraphQLAbstractType, 'resolveType'>(type, 'resolveType', (resolveType) =>
      guardTypeResolver(executionsOf(guard), type, resolveType),
    );
  }
}

/** Guards the resolvers that a gateway sets in place of those of its protected subschemas. */
export function keepGatewayGuarded(schema: GraphQLSchema): void {
  const guardOf = ({ extensions }: Field): Guard | undefined =>
    (extensions.fieldwardenGuard as (() => Guard) | undefined)?.();
  keepFields(schema, guardOf, 'copy');
}

function keepFields(
  schema: GraphQLSchema,
  guardOf: (field: Field) => Guard | undefined,
  origin: Origin,
): void {
  kept.add(schema);
  const subscriptionType = schema.getSubscriptionType();
  for (const type of Object.values(schema.getTypeMap()).filter(hasFields).filter(isObjectType)) {
    const fields = type.getFields();
    for (const [name, field] of Object.entries(fields)) {
      const guard = guardOf(field);
      const coordinate = `${type.name}.${name}`;
      const compiled = guard?.compiled.fields.get(renamedFrom(guard, field) ?? coordinate);
      if (!guard || !compiled || kept.has(field)) continue;
      if (origin === 'original') {
        // A function, since tools merge the objects in extensions member by member.
        const marks = { fieldwardenGuard: () => guard, fieldwardenCoordinate: coordinate };
        // With a prototype, graphql-js would copy them into each viewer's schema.
        field.extensions = Object.setPrototypeOf(
          { ...field.extensions, ...marks },
          null,
        ) as Field['extensions'];
      }
      holdProperty(fields, name, (given) =>
        keepField(guard, compiled, given, type === subscriptionType, origin),
      );
    }
  }
}

/** A transform may have renamed a proxy or its type. */
function renamedFrom(guard: Guard, field: Field): string | undefined {
  return isProxy(field) && hasResolvers(guard)
    ? (field.extensions.fieldwardenCoordinate as string | undefined)
    : undefined;
}

/** A protected schema with no resolvers only describes a remote one, so a proxy cannot be calling its guard. */
function hasResolvers({ compiled }: Guard): boolean {
  return Object.values(compiled.schema.getQueryType()?.getFields() ?? {}).some(({ resolve }) => resolve);
}

function keepField(
  guard: Guard,
  compiled: CompiledField,
  field: Field,
  isStream: boolean,
  origin: Origin,
): Field {
  if (kept.has(field)) return field;
  kept.add(field);
  const { resolve: original = defaultFieldResolver } = compiled.definition;
  const isCopy = origin !== 'original';
  const mayCallGuarded = isCopy && isProxy(field) && hasResolvers(guard);

  function guarded(
    key: 'resolve' | 'subscribe',
    guardOne: (resolver: Resolver) => Resolver,
  ): (given?: Resolver | null, previous?: Resolver) => Resolver {
    const wrap = (resolver: Resolver): Resolver =>
      origin === 'view' ? withHiddenDefaults(compiled, guardOne(resolver)) : guardOne(resolver);
    return (given, previous) => {
      const resolver = given ?? defaultFieldResolver;
      const followsProxy = mayCallGuarded && !(previous && guardedResolvers.has(previous));
      if (followsProxy && !previous) return guardProxy(guard, compiled, resolver, key === 'resolve');
      if (followsProxy && (resolver === previous || isTrusted(resolver))) return resolver;
      const known = guardedResolvers.get(withoutHiddenDefaults(resolver)) ?? guardedResolvers.get(resolver);
      if (known) guardedResolvers.set(resolver, known);
      // In a merged schema, a field may have the guard of the schema that it came from.
      if (
        known &&
        (known.field === compiled || (isCopy && !previous && known.field.coordinate === compiled.coordinate))
      )
        return resolver;
      const before = previous && guardedResolvers.get(previous);
      const result = before && isTrusted(resolver) ? resolver : wrap(resolver);
      guardedResolvers.set(
        result,
        result === resolver && before ? before : { field: compiled, inner: resolver },
      );
      return result;
    };
  }

  holdResolve(
    field,
    guarded('resolve', (resolver) =>
      guardResolver(
        executionsOf(guard),
        compiled,
        isEntities(guard, compiled) ? guardEntities(guard, compiled, resolver) : resolver,
        resolver !== original,
      ),
    ),
  );
  if (isStream) {
    holdProperty(
      field,
      'subscribe',
      guarded('subscribe', (subscribe) =>
        guardSubscription(guard, compiled, subscribe, ({ parentType, fieldName }) => {
          const current = [parentType.getFields()[fieldName], field].map((each) => each?.resolve);
          return (
            current.map((resolve) => resolve && guardedResolvers.get(resolve)?.inner).find(Boolean) ??
            original
          );
        }),
      ),
    );
  }
  return field;
}

export function isKeptGuarded(schema: GraphQLSchema): boolean {
  return kept.has(schema);
}

/** The field whose checks a resolver makes, if it is a guarded one. */
export function fieldGuardedBy(resolver: Resolver): CompiledField | undefined {
  return guardedResolvers.get(resolver)?.field;
}
