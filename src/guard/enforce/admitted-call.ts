import type { GraphQLResolveInfo } from 'graphql';
import type { CompiledField } from '../compile/compiled-schema.js';
import type { Resolver } from '../copy-schema.js';
import { shortLivedMap } from '../short-lived-map.js';
import type { Execution } from './execution.js';

/** A resolver call that has passed its checks. Middleware has a guard on each side, and the inner need not repeat them. */
interface AdmittedCall {
  readonly execution: Execution;
  readonly field: CompiledField;
  readonly parent: unknown;
  readonly args: unknown;
  /** False when the caller judges the result, and wants no error for a denied row. */
  readonly screens: boolean;
}

const calls = shortLivedMap<AdmittedCall>();
const judgedArgs = shortLivedMap<unknown>();

export function callAdmitted(resolve: Resolver, call: AdmittedCall, info: GraphQLResolveInfo): unknown {
  const { checkedFields, context } = call.execution;
  const own = { ...checkedFields.addTo(info) };
  calls.set(own, call);
  if (call.field.definition.args.length > 0) judgedArgs.set(own, snapshot(call.args));
  return resolve(call.parent, call.args, context, own);
}

/** The admitted call that this one continues, unless middleware has changed anything that was judged. */
export function admittedCall(
  field: CompiledField,
  parent: unknown,
  args: unknown,
  context: unknown,
  info: GraphQLResolveInfo,
): AdmittedCall | undefined {
  const call = calls.get(info);
  const isSame =
    call?.field === field &&
    call.parent === parent &&
    call.args === args &&
    call.execution.context === context;
  return isSame && isUnchanged(args, judgedArgs.get(info) ?? args) ? call : undefined;
}

/** Middleware may change arguments in place. Values of custom scalars are kept as they are. */
function snapshot(value: unknown): unknown {
  if (!isPlain(value)) return value;
  return new Map(Object.entries(value).map(([key, member]) => [key, snapshot(member)]));
}

function isUnchanged(value: unknown, before: unknown): boolean {
  if (Object.is(value, before)) return true;
  if (!isPlain(value) || !(before instanceof Map)) return false;
  const members = Object.entries(value);
  return (
    members.length === before.size && members.every(([key, member]) => isUnchanged(member, before.get(key)))
  );
}

function isPlain(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype = Object.getPrototypeOf(value) as object | null;
  return Array.isArray(value) || prototype === null || Object.getPrototypeOf(prototype) === null;
}
