import { BaseViewer, type RulesAndLevels } from './base-viewer.js';
import { checkRequirement } from './check-arguments.js';
import { explainRules } from './explain-rules.js';
import { judge } from './judge.js';
import { matchRules } from './match-rules.js';
import { readAttributes } from './read-attributes.js';
import { Holdings, listedPart, type ClosureOf } from './holdings.js';
import { Places, readMemberships } from './places.js';
import type {
  Explanation,
  Place,
  Requirement,
  RuleType,
  Unmet,
  Viewer,
  ViewerFacts,
  ViewerInput,
} from './types.js';

/** What all the viewers of one policy share. */
export interface CompiledPolicy extends RulesAndLevels {
  readonly closureOf: ClosureOf;
}

/** The facts as the server gives them. `key` is no part of the public interface. */
export interface CredentialFacts extends ViewerFacts {
  /** For a caller with an API key: the viewer holds only what the key lists and the user holds. `readOnly` is true when left out. */
  readonly key?: {
    readonly roles?: readonly string[] | null;
    readonly permissions?: readonly string[] | null;
    readonly readOnly?: boolean;
  } | null;
}

/** A class, so that a viewer is a few fields and its methods are shared. */
export class PolicyViewer extends BaseViewer implements Viewer {
  readonly #subject: string | null;
  readonly #attributes: Viewer['attributes'];
  readonly #policy: CompiledPolicy;
  readonly #places: Places | undefined;
  readonly #key: Viewer['key'];

  constructor(policy: CompiledPolicy, user: ViewerInput | null, facts?: CredentialFacts) {
    const { closureOf } = policy;
    // A copy, since places are worked out later.
    const key = facts?.key && {
      ...facts.key,
      roles: facts.key.roles?.slice(),
      permissions: facts.key.permissions?.slice(),
    };
    const limited = (held: Holdings): Holdings => (key ? listedPart(closureOf, held, key) : held);
    const memberships = readMemberships(facts?.memberships);
    const places =
      memberships.length > 0
        ? new Places(memberships, (roles) => {
            const held = limited(new Holdings(closureOf, roles));
            return !key || held.roles.length + held.permissions.length > 0 ? held : null;
          })
        : undefined;
    super(policy, user, limited(new Holdings(closureOf, user?.roles ?? [], user?.permissions)), places);
    this.#subject = facts?.subject ?? null;
    this.#attributes = readAttributes(facts?.attributes);
    this.#policy = policy;
    this.#places = places;
    this.#key = key
      ? Object.freeze({
          readOnly: key.readOnly !== false,
          owner: new PolicyViewer(policy, user, {
            subject: this.#subject,
            attributes: this.#attributes,
            memberships,
          }),
        })
      : null;
    Object.freeze(this);
  }

  get subject(): string | null {
    return this.#subject;
  }

  get attributes(): Viewer['attributes'] {
    return this.#attributes;
  }

  get key(): Viewer['key'] {
    return this.#key;
  }

  explain(type: RuleType, key: string): Explanation {
    const { table, levels } = this.#policy;
    const match = matchRules(table, this, type, key);
    if (typeof match === 'function') return { allowed: false, reason: match(), checks: [] };
    return explainRules(Array.isArray(match) ? match : [match], (rule) => judge(this, rule, levels));
  }

  override unmet(requirement: Requirement, levels?: readonly string[]): Unmet | null {
    checkRequirement(requirement);
    return super.unmet(requirement, levels);
  }

  override meetsIn(place: Place, requirement: Requirement): boolean {
    checkRequirement(requirement);
    return super.meetsIn(place, requirement);
  }

  override placesWhere(type: string, requirement: Requirement = {}): readonly string[] {
    checkRequirement(requirement);
    return super.placesWhere(type, requirement);
  }

  /** What one role in a place comes to for a viewer. Null where their API key leaves nothing of it. */
  static holdingsOfRole(viewer: Viewer, role: string): Holdings | null {
    return (#places in viewer && viewer.#places?.holdingsOf([role])) || null;
  }
}
