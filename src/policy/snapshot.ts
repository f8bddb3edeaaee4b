import type { Condition } from './conditions/types.js';
import type { Membership, RuleInput } from './types.js';

/** The parts of one type that a viewer may use: `field` or `field(argument:)`, each with its type unless that is a leaf. */
export type TypeParts = Readonly<Record<string, string>>;

/** The conditions on the parts that a viewer may use, with the viewer's part settled and enums by name. */
export interface SnapshotConditions {
  readonly trees: readonly Condition[];
  /** By coordinate: the positions in `trees` of those that must hold. */
  readonly at: Readonly<Record<string, readonly number[]>>;
  /** By root field: the same for a row that it returns. */
  readonly onResult: Readonly<Record<string, readonly number[]>>;
  /** By field or input type: the defaults of its arguments or fields. */
  readonly defaults: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

/** A viewer's memberships, apart from their global rights so that no kit takes one for the other. */
interface SnapshotPlaces {
  readonly memberships: readonly Membership[];
  /** What each of their roles comes to: with what it inherits, and without what an API key leaves out. */
  readonly roles: readonly {
    readonly name: string;
    readonly roles: readonly string[];
    readonly permissions: readonly string[];
  }[];
}

/**
 * One viewer's rights, as plain data that can go from a server to a browser. Pass it on as it is: ask
 * `fieldwarden/client`, and do not read its parts.
 */
export interface Snapshot {
  /** Changes when any answer may have. */
  readonly version: string;
  /** Null for a guest. Roles and permissions include what is inherited. */
  readonly user: {
    readonly id: string;
    readonly roles: readonly string[];
    readonly permissions: readonly string[];
    readonly level: string | null;
    readonly clientId: string | null;
    readonly name?: string | null;
    readonly email?: string | null;
  } | null;
  /** Left out for a viewer who is a member nowhere. */
  readonly places?: SnapshotPlaces;
  readonly levels: readonly string[];
  /** The PAGE and ACTION rules in force for this viewer, with no scope. */
  readonly rules: readonly RuleInput[];
  readonly schema?: {
    readonly roots: Readonly<Partial<Record<'query' | 'mutation' | 'subscription', string>>>;
    readonly types: Readonly<Record<string, TypeParts>>;
    readonly conditions?: SnapshotConditions;
  };
}
