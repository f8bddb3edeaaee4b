import { Kind, type DocumentNode, type GraphQLSchema, type OperationDefinitionNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import { OperationPlan, type Variables } from './operation-plan.js';
import type { PlainFields } from './plain-fields.js';
import { hiddenSlot } from '../guard/hidden-slot.js';

const KEPT_BYTES = 16 * 1024 * 1024;
/** Rough costs. A plan keeps its document alive, so that counts too. */
const BYTES_A_PART = 400;
const BYTES_A_CHARACTER = 100;

interface Entry {
  readonly plans: Map<string, OperationPlan>;
  bytes: number;
}

export type PlanFinder = (
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Variables,
) => OperationPlan;

/** Keeps the plans of operations that recur, within a bound on their size. */
export function planFinder(schema: GraphQLSchema, plain: PlainFields, maxSize = KEPT_BYTES): PlanFinder {
  const entries = new LRUCache<OperationDefinitionNode, Entry>({
    maxSize,
    sizeCalculation: ({ bytes }) => bytes,
  });

  const seen = hiddenSlot<true>();

  function grow(operation: OperationDefinitionNode, entry: Entry, parts: number): void {
    entry.bytes += parts * BYTES_A_PART;
    // The cache measures an entry only when it is added.
    entries.delete(operation);
    entries.set(operation, entry);
  }

  return (document, operation, variables) => {
    if (!seen.get(operation)) {
      seen.set(operation, true);
      return new OperationPlan(schema, document, operation, plain, () => undefined);
    }
    const entry = entries.get(operation) ?? {
      plans: new Map<string, OperationPlan>(),
      bytes: (document.loc?.end ?? 0) * BYTES_A_CHARACTER,
    };
    const switches = switchesOf(operation, variables);
    let plan = entry.plans.get(switches);
    if (!plan) {
      plan = new OperationPlan(schema, document, operation, plain, (parts) => grow(operation, entry, parts));
      entry.plans.set(switches, plan);
      grow(operation, entry, document.definitions.length + (operation.variableDefinitions?.length ?? 0));
    }
    return plan;
  };
}

/** The values of the Boolean variables, which are all that `@skip` and `@include` can read. */
function switchesOf({ variableDefinitions = [] }: OperationDefinitionNode, variables: Variables): string {
  let switches = '';
  for (const { type, variable } of variableDefinitions) {
    const inner = type.kind === Kind.NON_NULL_TYPE ? type.type : type;
    if (inner.kind === Kind.NAMED_TYPE && inner.name.value === 'Boolean')
      switches += String(variables[variable.name.value]).charAt(0);
  }
  return switches;
}
