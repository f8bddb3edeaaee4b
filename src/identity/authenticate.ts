import { hash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { decodeJwt, decodeProtectedHeader } from 'jose';
import { LRUCache } from 'lru-cache';
import type { Viewer } from '../policy/types.js';
import { LoginEntity } from '../store/entities/login-entities.js';
import type { Rights, Store } from '../store/types.js';
import { createKeyAuthenticator } from './access-keys/authenticate-key.js';
import { KEY_PREFIX } from './access-keys/key-text.js';
import type { KeyUsage } from './access-keys/key-usage.js';
import type { AccessTokens } from './access-tokens.js';
import { readCookie } from './cookies.js';
import type { Issuers } from './issuers/types.js';
import type { KeyRing } from './key-ring.js';
import { TokenError } from './token-error.js';
import type { Member, Proof } from './types.js';

const BEARER = /^Bearer +(\S+)$/i;
/** The cache's bound, in characters of the tokens, since what is kept of one grows with its claims. */
const REMEMBERED_SIZE = 16 * 1024 * 1024;
const REMEMBERED_LOGINS = 50_000;

/** An outside issuer may withdraw a key, and tells nobody. */
const VERIFY_AGAIN_MS = 5 * 60_000;

export interface Authenticator {
  /** The caller behind a token as they are now, or a `TokenError`. Synchronous once warm. */
  member(token: string): Member | Promise<Member>;
  /** Null for a guest. A bad bearer token is a `TokenError`; a bad cookie is a guest, who can sign in again. */
  identify(headers: IncomingHttpHeaders): Member | null | Promise<Member | null>;
}

interface Remembered {
  readonly proof: Proof;
  readonly verifiedAt: number;
}

interface LiveLogin {
  /** Its user's, when the login was last found alive. Ending a login changes the user. */
  readonly stamp: object;
  readonly proof: Proof;
}

interface Parts {
  readonly store: Store;
  readonly rights: Rights;
  readonly keys: KeyRing;
  readonly tokens: AccessTokens;
  readonly issuers: Issuers;
  readonly usage: KeyUsage;
}

/** Only good tokens are remembered, and never their viewers: what a caller holds may change at any time. */
export function createAuthenticator({ store, rights, keys, tokens, issuers, usage }: Parts): Authenticator {
  const keyMember = createKeyAuthenticator({ store, rights, issuers, usage });
  /** By the token's digest, which is a tenth of its size. */
  const remembered = new LRUCache<string, Remembered>({ maxSize: REMEMBERED_SIZE });

  const liveLogins = new LRUCache<string, LiveLogin>({ max: REMEMBERED_LOGINS });

  function isVouchedFor({ proof: { own }, verifiedAt }: Remembered): boolean {
    return own ? keys.vouchesFor(own.kid) : Date.now() - verifiedAt < VERIFY_AGAIN_MS;
  }

  function member(token: string): Member | Promise<Member> {
    if (token.startsWith(KEY_PREFIX)) return keyMember(token);
    const digest = hash('sha256', token, 'base64');
    const entry = remembered.get(digest);
    return entry && isVouchedFor(entry)
      ? admit(token, entry)
      : verify(token, digest).then((fresh) => admit(token, fresh));
  }

  async function verify(token: string, digest: string): Promise<Remembered> {
    checkSpelling(token);
    const isOutside = !issuers.isEmpty && issuers.trusts(claimedIssuer(token));
    const proof = await (isOutside ? issuers : tokens).verify(token);
    const entry = { proof: sharingCredential(proof), verifiedAt: Date.now() };
    remembered.set(digest, entry, { size: token.length });
    return entry;
  }

  /** The tokens of one login and key differ only in their expiry. With one credential they get one viewer. */
  function sharingCredential(proof: Proof): Proof {
    const known = proof.own && liveLogins.peek(proof.own.loginId)?.proof;
    if (known?.userId !== proof.userId || known.own?.kid !== proof.own?.kid) return proof;
    return { ...known, expiresAt: proof.expiresAt };
  }

  function admit(token: string, entry: Remembered): Member | Promise<Member> {
    const { proof } = entry;
    if (Date.now() >= proof.expiresAt) throw new TokenError('EXPIRED');

    function withViewer(viewer: Viewer | null): Member | Promise<Member> {
      if (!viewer) throw new TokenError('INACTIVE_USER');
      const stamp = rights.stampOf(viewer);
      const id = proof.own?.loginId;
      if (id === undefined || liveLogins.get(id)?.stamp === stamp) return { viewer, proof, token };
      return store
        .read((manager) => manager.existsBy(LoginEntity, { id, userId: proof.userId }))
        .then((alive) => {
          if (!alive) throw new TokenError('LOGIN_ENDED');
          liveLogins.set(id, { stamp, proof });
          // Rights and keys may have changed while the login was looked up.
          return isVouchedFor(entry) ? admit(token, entry) : member(token);
        });
    }
    const viewer = rights.viewerOf(proof.userId, proof.credential);
    return viewer instanceof Promise
      ? viewer.then((loaded) => (isVouchedFor(entry) ? withViewer(loaded) : member(token)))
      : withViewer(viewer);
  }

  return {
    member,
    identify(headers) {
      if (headers.authorization !== undefined) {
        const token = BEARER.exec(headers.authorization)?.[1];
        if (token === undefined) throw new TokenError('MALFORMED');
        return member(token);
      }
      const token = readCookie(headers, 'access');
      // A cookie holds a login, never an API key.
      if (token === undefined || token.startsWith(KEY_PREFIX)) return null;
      return (async () => member(token))().catch((error: unknown) => {
        if (error instanceof TokenError) return null;
        throw error;
      });
    },
  };
}

/** The last character of a signature has spare bits, so one token could otherwise be spelled 16 ways. */
function checkSpelling(token: string): void {
  const signature = token.slice(token.lastIndexOf('.') + 1);
  if (Buffer.from(signature, 'base64url').toString('base64url') !== signature)
    throw new TokenError('INVALID');
}

/** Unverified: it only chooses who verifies. */
function claimedIssuer(token: string): unknown {
  try {
    decodeProtectedHeader(token);
    return decodeJwt(token).iss;
  } catch {
    throw new TokenError('INVALID');
  }
}
