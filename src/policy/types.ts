/** Who a requirement is for: anyone, signed-in users, guests only, or no one. */
export type Audience = 'ANYONE' | 'MEMBERS' | 'GUESTS' | 'NOBODY';

/** What a rule protects: a path, a named action, or a field of the schema. */
export type RuleType = 'PAGE' | 'ACTION' | 'FIELD';

/** The one thing the engine judges. Every part that is present must hold; an empty list asks nothing. */
export interface Requirement {
  /** `MEMBERS` when left out. */
  readonly audience?: Audience | null;
  /** The viewer holds at least one, directly or by inheritance. */
  readonly roles?: readonly string[] | null;
  /** The viewer holds all. */
  readonly permissions?: readonly string[] | null;
  /** The viewer holds at least one. */
  readonly anyPermission?: readonly string[] | null;
  /** The viewer's level is this or higher. */
  readonly minLevel?: string | null;
}

/** The parts of a requirement that a viewer fails. `permissions` lists only the missing ones. */
export interface Unmet {
  readonly audience?: Audience;
  readonly roles?: readonly string[];
  readonly permissions?: readonly string[];
  readonly anyPermission?: readonly string[];
  readonly minLevel?: string;
  /** The text of a directive's `when`. */
  readonly condition?: string;
  /** The places that a directive lists, as written. The roles and permissions beside it are those asked for there. */
  readonly in?: readonly string[];
}

/** A role as a policy file writes it. */
export interface RoleInput {
  readonly name: string;
  readonly description?: string | null;
  readonly inherits?: readonly string[] | null;
  /** A grant that ends in `*` covers every permission that starts with what comes before it. */
  readonly permissions?: readonly string[] | null;
}

/** A role with its defaults filled in. */
export interface Role {
  readonly name: string;
  readonly description: string | null;
  readonly inherits: readonly string[];
  readonly permissions: readonly string[];
}

/** A rule as a policy file writes it. It has at most one scope: `clientId` or `userId`. */
export interface RuleInput extends Omit<Requirement, 'anyPermission'> {
  readonly type: RuleType;
  readonly key: string;
  readonly clientId?: string | null;
  readonly userId?: string | null;
  /** Whether a narrower rule for the same key may replace this one. True when left out. */
  readonly configurable?: boolean | null;
  /** Text for the user interface, such as a menu label. */
  readonly value?: string | null;
}

/** A rule with its key normalised and its defaults filled in. */
export interface Rule {
  readonly type: RuleType;
  readonly key: string;
  readonly audience: Audience;
  readonly roles: readonly string[];
  readonly permissions: readonly string[];
  readonly minLevel: string | null;
  readonly clientId: string | null;
  readonly userId: string | null;
  readonly configurable: boolean;
  readonly value: string | null;
}

/** What `createPolicy` takes, and what a policy file holds. */
export interface PolicyInput {
  readonly roles?: readonly RoleInput[];
  readonly rules?: readonly RuleInput[];
  /** Lowest first. `INTRO`, `BASIC`, `PREMIUM` when left out. */
  readonly levels?: readonly string[];
}

/** A signed-in user, as the application knows them. */
export interface ViewerInput {
  /** Compared as text. An object needs a text form of its own, as MongoDB's ObjectId has. */
  readonly id: string | number | bigint | { toString(): string };
  readonly roles?: readonly string[] | null;
  readonly permissions?: readonly string[] | null;
  readonly level?: string | null;
  readonly clientId?: string | null;
}

/**
 * What is known of a signed-in caller besides the user's record.
 *
 * @example
 * policy.viewer(user, { subject: claims.sub }).subject; // 'auth0|42'
 */
export interface ViewerFacts {
  /** The name by which the token's issuer knows the caller. */
  readonly subject?: string | null;
  /** What conditions read as `viewer.attributes.NAME`: strings, numbers, Booleans, dates, ids, and lists of them. */
  readonly attributes?: Readonly<Record<string, unknown>> | null;
  /** The user's roles in teams, projects and other places. */
  readonly memberships?: readonly MembershipInput[] | null;
}

/** A team, a project or the like. Types compare exactly, and ids exactly as text. */
export interface Place {
  readonly type: string;
  readonly id: ViewerInput['id'];
}

/** One of the policy's roles, held in one place. */
export interface MembershipInput extends Place {
  readonly role: string;
  /** A Date or ISO 8601 text. From then on the membership counts for nothing. */
  readonly expiresAt?: Date | string | null;
}

/** A membership with its id and its end as text. */
export interface Membership {
  readonly type: string;
  readonly id: string;
  readonly role: string;
  readonly expiresAt: string | null;
}

/** One requirement that took part in a decision. */
export interface Check {
  readonly requirement: Requirement & Pick<Unmet, 'condition' | 'in'>;
  /** Where it came from, such as `PAGE rule /admin/*` or `@auth on Post (schema.graphql:14)`. */
  readonly source: string;
  /** The rule, when a rule is the source. */
  readonly rule?: Rule;
  /** Null when the requirement holds. */
  readonly unmet: Unmet | null;
}

/** A decision with its grounds. */
export interface Explanation {
  readonly allowed: boolean;
  /** One sentence that says why. */
  readonly reason: string;
  readonly checks: readonly Check[];
}

/** A guest or a user, under one policy. It never changes, except that memberships end. */
export interface Viewer {
  /** Null for a guest. */
  readonly id: string | null;
  /** The subject of the caller's token, unique only within its issuer. Null for a guest, or when not given. */
  readonly subject: string | null;
  /** A copy of the attributes that the viewer was made with. Dates and object ids are text in it. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** Held directly or by inheritance, sorted. */
  readonly roles: readonly string[];
  /** Grants held directly or through roles, sorted, with wildcards as written. */
  readonly permissions: readonly string[];
  readonly level: string | null;
  readonly clientId: string | null;
  /** The memberships that were granted directly and have not ended. */
  readonly memberships: readonly Membership[];
  /** Set for a caller with an API key. `owner` is the viewer that the user would be without it. */
  readonly key: { readonly readOnly: boolean; readonly owner: Viewer } | null;
  /* eslint-disable @typescript-eslint/unified-signatures -- `roles.some(viewer.hasRole, viewer)` must compile */
  /** With a place, only memberships there count. Without one, only global roles do. */
  hasRole(role: string, place: Place | undefined): boolean;
  hasRole(role: string): boolean;
  hasPermission(permission: string, place: Place | undefined): boolean;
  hasPermission(permission: string): boolean;
  /* eslint-enable @typescript-eslint/unified-signatures */
  /** Whether the viewer is a member of a place, and meets the requirement with the roles held there. */
  meetsIn(place: Place, requirement: Requirement): boolean;
  /** The ids of the places of a type for which `meetsIn` holds. */
  placesWhere(type: string, requirement?: Requirement): readonly string[];
  /** Whether the viewer's level is `min` or higher. An unknown level on either side is a no. */
  hasLevel(min: string): boolean;
  /** What the rules say. For `FIELD` that leaves out the directives, which only a schema knows. */
  allows(type: RuleType, key: string): boolean;
  /** The same decision as `allows`, with its grounds. */
  explain(type: RuleType, key: string): Explanation;
  /** The parts of `requirement` that fail, or null when it holds. `levels` replaces the policy's order. */
  unmet(requirement: Requirement, levels?: readonly string[]): Unmet | null;
  /** For each key of `type`, the rule that is in force for this viewer, in key order. */
  rules(type: RuleType): readonly Rule[];
}

/** Roles, levels and rules, checked and compiled. Immutable. */
export interface Policy {
  /** Always includes `ADMIN`, which holds `*`. */
  readonly roles: readonly Role[];
  readonly rules: readonly Rule[];
  readonly levels: readonly string[];
  /** The viewer for a user, or for a guest when given null. A guest has no facts. */
  viewer(user: ViewerInput | null): Viewer;
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- `users.map(policy.viewer)` must compile.
  viewer(user: ViewerInput | null, facts: ViewerFacts | undefined): Viewer;
}
