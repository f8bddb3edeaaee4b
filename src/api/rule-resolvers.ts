import type { Versioned } from '../admin/types.js';
import type { RuleInput } from '../policy/types.js';
import { findRules } from '../store/find-rules.js';
import type { RuleQuery } from '../store/types.js';
import { actorOf } from './actor-of.js';
import type { AccessServices, ResolverMap } from './types.js';

/** Listing and changing rules. */
export function ruleResolvers({ store, admin }: AccessServices): ResolverMap {
  return {
    Query: { rules: (_, query: RuleQuery) => findRules(store, query) },
    Mutation: {
      putRule: (_, { input, expectedVersion }: { input: RuleInput } & Versioned, context) =>
        admin.putRule(actorOf(context), { ...input, expectedVersion }),
      deleteRule: (_, { id }: { id: string }, context) => admin.deleteRule(actorOf(context), id),
    },
  };
}
