import {
  defaultFieldResolver,
  defaultTypeResolver,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  OperationTypeNode,
  type GraphQLAbstractType,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
} from 'graphql';
import type { CompiledField } from '../compile/compiled-schema.js';
import type { Resolver } from '../copy-schema.js';
import { after, withPromises } from '../maybe-promise.js';
import { admit } from './admit.js';
import { admittedCall, callAdmitted } from './admitted-call.js';
import { StreamEnd } from './checked-stream.js';
import { positionOfField, type Execution, type Executions } from './execution.js';
import { ResolvedEvent } from './guard-subscription.js';
import { inConnection } from './connections.js';
import { observing } from './observe.js';
import { refuseOperation } from './refuse-operation.js';
import { screenResult } from './screen-result.js';

type TypeResolver = GraphQLTypeResolver<unknown, unknown>;

const propertyReaders = new WeakMap<Resolver, CompiledField>();

/** The field of a guarded resolver that, below the root, does nothing but ask `Decisions.permitsOutright` and read a property. */
export function propertyReadBy(resolver: Resolver): CompiledField | undefined {
  return propertyReaders.get(resolver);
}

/**
 * Wraps a resolver in its field's checks. Every field is wrapped, since a FIELD rule may name any.
 *
 * @param isReplacement Whether the resolver was set after the field was guarded, and so may call the guard again.
 */
export function guardResolver(
  executions: Executions,
  field: CompiledField,
  resolver: Resolver,
  isReplacement: boolean,
): Resolver {
  const { checkedFields } = executions;
  const onlyStatic = field.args.length + field.screened.length === 0;
  const isList = isListType(getNullableType(field.definition.type));
  const isLeaf = isLeafType(getNamedType(field.definition.type));

  const plain: Resolver = (parent, args, context, info) =>
    withPromises(resolver(parent, args, context, isLeaf ? info : checkedFields.addTo(info)), isList);
  const observer = executions.guard.observing?.observer;
  const enforced = inConnection(executions, field, plain);
  const resolve = observer ? observing(executions, observer, field, enforced, true) : enforced;

  function screen(execution: Execution, result: unknown, info: GraphQLResolveInfo): unknown {
    return field.screened.length === 0 ? result : screenResult(execution, field, result, info);
  }

  function run(execution: Execution, parent: unknown, args: unknown, info: GraphQLResolveInfo): unknown {
    const refusal = info.path.prev === undefined ? refuseOperation(execution, info) : undefined;
    if (refusal !== undefined) return refusal;
    if (info.path.prev === undefined) execution.forgetRelations();

    return after(admit(execution, field, parent, args, info), (denial) => {
      if (denial) return execution.deny(denial, positionOfField(info));
      if (parent instanceof ResolvedEvent) return screen(execution, parent.value, info);
      const result = isReplacement
        ? callAdmitted(resolve, { execution, field, parent, args, screens: true }, info)
        : resolve(parent, args, execution.context, info);
      return screen(execution, result, info);
    });
  }

  function runWhenReady(parent: unknown, args: unknown, context: unknown, info: GraphQLResolveInfo): unknown {
    const call = admittedCall(field, parent, args, context, info);
    if (call) {
      const result = resolve(parent, args, context, info);
      return call.screens ? screen(call.execution, result, info) : result;
    }
    const isEvent =
      info.path.prev === undefined && info.operation.operation === OperationTypeNode.SUBSCRIPTION;
    if (isEvent && parent instanceof StreamEnd) return parent.error;
    const execution = isEvent
      ? executions.begin(context, info, parent instanceof ResolvedEvent ? parent.now : undefined)
      : executions.of(context, info);
    return after(execution, (ready) => run(ready, parent, args, info));
  }

  if (!onlyStatic) return runWhenReady;

  // The common case, kept free of allocations: a permitted field below the root, with nothing else to check.
  if (resolver !== defaultFieldResolver || resolve !== plain || field.definition.args.length > 0) {
    return (parent, args, context, info) =>
      (executions.hasPermitted(field, context, info) ? resolve : runWhenReady)(parent, args, context, info);
  }
  const read: Resolver = (parent, args, context, info) => {
    if (typeof parent === 'object' && parent !== null && executions.hasPermitted(field, context, info)) {
      const value = (parent as Record<string, unknown>)[info.fieldName];
      if (typeof value === 'object') return withPromises(value, isList);
      if (typeof value !== 'function') return value;
    }
    return runWhenReady(parent, args, context, info);
  };
  propertyReaders.set(read, field);
  return read;
}

/** Asks for the object type of each value once, so that the executor completes the type that was judged. */
export function guardTypeResolver(
  executions: Executions,
  type: GraphQLAbstractType,
  resolveType: TypeResolver | null | undefined,
): TypeResolver {
  // graphql-jit leaves the fourth argument out.
  return (value, context, info, abstract?: GraphQLAbstractType) =>
    after(executions.of(context, info), (execution) =>
      execution.settleType(type.name, value, () =>
        (resolveType ?? defaultTypeResolver)(value, context, info, abstract ?? type),
      ),
    ) as ReturnType<TypeResolver>;
}
