import type { CredentialFacts } from '../policy/policy-viewer.js';
import type {
  Membership,
  MembershipInput,
  Policy,
  Viewer,
  ViewerFacts,
  ViewerInput,
} from '../policy/types.js';
import type { KeyLimits } from './entities/access-key.js';
import type { MappedClaims } from './entities/outside-identity.js';
import { limitKey } from './limit-key.js';

/** Which of a stored user's rights an outside issuer gave. The rest are an admin's decisions. */
export interface FromIssuer {
  readonly roles: readonly string[];
  readonly level: boolean;
  readonly clientId: boolean;
}

/** What is stored about an active user, whatever they sign in with. */
export interface Account {
  readonly user: ViewerInput;
  readonly profile: { readonly email: string; readonly name: string | null };
  readonly memberships: readonly Membership[];
  /** The outside issuer's name for the user, or else the user's id. */
  readonly subject: string;
  /** Null for a user of this server's own. */
  readonly fromIssuer: FromIssuer | null;
}

/** What an outside token holds by itself, and is never stored. */
export interface CarriedFacts {
  readonly permissions: readonly string[];
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly memberships: readonly MembershipInput[];
}

/** What one verified token or API key carries. */
export interface Credential {
  readonly subject: string;
  /** Those of a trusted issuer's token, or of the one that made the key. */
  readonly claims?: MappedClaims;
  readonly carried?: CarriedFacts;
  /** What the application's `viewerFacts` returned. Added for one request, and never stored. */
  readonly facts?: ViewerFacts;
  /** Only a token of this server's own has one. */
  readonly loginId?: string;
  /** Only an API key has this. */
  readonly key?: KeyLimits & { readonly id: string };
}

/** How a viewer came to be: the credential, and what the user holds with it. */
export interface ViewerSource {
  readonly credential: Credential;
  readonly user: ViewerInput;
  readonly profile: Account['profile'];
}

const sources = new WeakMap<Viewer, ViewerSource>();

/**
 * The one place where a stored user and a credential become a viewer: for a request, for each event of a stream,
 * and again inside a change's transaction. With no credential it is the user as stored, as `viewAs` shows them.
 */
export function credentialViewer(policy: Policy, account: Account, credential?: Credential): Viewer {
  if (!credential)
    return policy.viewer(account.user, { subject: account.subject, memberships: account.memberships });
  const { subject, claims, carried, key, facts } = credential;
  const user = claims ? limitToClaims(account, claims, policy.levels) : account.user;
  const allFacts: CredentialFacts = {
    subject: facts?.subject ?? subject,
    attributes: { ...carried?.attributes, ...facts?.attributes },
    memberships: [...account.memberships, ...(carried?.memberships ?? []), ...(facts?.memberships ?? [])],
    key: key && limitKey(policy, key, account.user, user),
  };
  const viewer = policy.viewer(
    {
      ...user,
      ...(key && { roles: account.user.roles }),
      ...(carried && { permissions: [...(user.permissions ?? []), ...carried.permissions] }),
    },
    allFacts,
  );
  sources.set(viewer, { credential, user, profile: account.profile });
  return viewer;
}

/** Undefined for a viewer that was made with no credential. */
export function sourceOf(viewer: Viewer): ViewerSource | undefined {
  return sources.get(viewer);
}

/** The stored user follows the newest token. Any other token gets only the part of that which it carries too. */
function limitToClaims(
  { user, fromIssuer }: Account,
  claims: MappedClaims,
  levels: readonly string[],
): ViewerInput {
  if (!fromIssuer) throw new Error("An outside issuer's token names a user who is not from an issuer.");
  return {
    ...user,
    roles: user.roles?.filter((role) => claims.roles.includes(role) || !fromIssuer.roles.includes(role)),
    ...(fromIssuer.level && { level: lowerLevel(levels, user.level, claims.level ?? levels[0]) }),
    ...(fromIssuer.clientId && { clientId: claims.clientId }),
  };
}

/** Null when either is missing or unknown. */
export function lowerLevel(levels: readonly string[], a?: string | null, b?: string | null): string | null {
  return levels[Math.min(levels.indexOf(a ?? ''), levels.indexOf(b ?? ''))] ?? null;
}
