import type { MappedClaims } from '../../store/entities/outside-identity.js';
import type { Proof } from '../types.js';

/**
 * An outside identity provider whose tokens are accepted. With neither `jwksUri` nor `key`, its keys are found by
 * OpenID Connect discovery. A claim is named by its whole key, or else by a path with dots.
 *
 * @example
 * { issuer: 'https://id.example.com/realms/news', audience: 'newsroom',
 *   roles: { claim: 'realm_access.roles', map: { staff: 'EDITOR' } } }
 */
export interface TrustedIssuer {
  /** Exactly as its tokens have it in `iss`. */
  readonly issuer: string;
  readonly audience: string | readonly string[];
  /** `aud` when left out. Cognito's access tokens have `client_id`. */
  readonly audienceClaim?: string;
  /** The claim that names the user for good. `sub` when left out; Okta's is `uid`, and Entra's `oid`. */
  readonly subjectClaim?: string;
  /** The accepted values of the `typ` header, such as `at+jwt`. A logout token is refused in any case. */
  readonly typ?: string | readonly string[];
  /** Claims that a token must have, each with its value or a list of accepted ones: `{ token_use: 'access' }`. */
  readonly require?: Readonly<
    Record<string, string | number | boolean | readonly (string | number | boolean)[]>
  >;
  /** `RS256` and `ES256` when left out. */
  readonly algorithms?: readonly string[];
  readonly jwksUri?: string;
  /** A public key, as PEM or as a JWK. */
  readonly key?: string | Readonly<Record<string, unknown>>;
  /** Only the values in `map` count. */
  readonly roles?: {
    readonly claim: string;
    readonly map: Readonly<Record<string, string | readonly string[]>>;
  };
  readonly level?: { readonly claim: string; readonly map: Readonly<Record<string, string>> };
  /** A token without this claim is refused, unless it is `optional`. */
  readonly clientId?: { readonly claim: string; readonly optional?: boolean };
  /** Turns scopes into permissions for one token: those in `map`, or those that `allow` covers, under their own names. */
  readonly permissions?:
    NonNullable<TrustedIssuer['roles']> | { readonly claim: string; readonly allow: readonly string[] };
  /** For each name under `viewer.attributes`, the claim that holds it. */
  readonly attributes?: Readonly<Record<string, string>>;
  /** Roles in a place, for one token. */
  readonly memberships?: MembershipMapping | readonly MembershipMapping[];
  /** Lets this issuer's users sign in to the console, through a public client that you register there. */
  readonly console?: {
    readonly clientId: string;
    /** For the button. The issuer's host when left out. */
    readonly name?: string;
    /** `openid profile email` when left out. */
    readonly scope?: string;
    /** More parameters for the authorization request, such as Auth0's `audience`. */
    readonly parameters?: Readonly<Record<string, string>>;
    /** The origin of the token endpoint, if it is not the issuer's. */
    readonly tokenOrigin?: string;
  };
}

/** The place that a token names, and its roles there. */
export interface MembershipMapping {
  /** The place's type, such as `Org`. */
  readonly type: string;
  /** The claim that holds the place's id. */
  readonly idClaim: string;
  readonly roles: NonNullable<TrustedIssuer['roles']>;
}

/** What a trusted issuer's verified token says. */
export interface OutsideCaller {
  readonly issuer: string;
  readonly subject: string;
  readonly subjectClaim: string;
  readonly issuedAt: Date;
  /** Null unless the issuer has verified it. */
  readonly email: string | null;
  readonly name: string | null;
  readonly claims: MappedClaims;
}

export interface Issuers {
  readonly isEmpty: boolean;
  trusts(issuer: unknown): boolean;
  /** Throws a `TokenError`, or an `UnavailableError` when the issuer's keys cannot be had. */
  verify(token: string): Promise<Proof>;
}
