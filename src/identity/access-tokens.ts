import { decodeProtectedHeader, jwtVerify, SignJWT } from 'jose';
import type { Viewer } from '../policy/types.js';
import type { KeyRing } from './key-ring.js';
import { ALGORITHM } from './signing-keys.js';
import { asTokenError, TokenError } from './token-error.js';
import type { Proof, TokenSettings } from './types.js';

/** A longer `roles` claim is left out, or the token would outgrow a cookie and then a header. */
const MAX_ROLES_CLAIM = 1500;

/** This server's own tokens. */
export interface AccessTokens {
  /** The token does not outlast its login. */
  issue(
    viewer: Viewer,
    login: { id: string; userId: string; expiresAt: Date },
  ): Promise<{ accessToken: string; expiresAt: Date }>;
  verify(token: string): Promise<Proof>;
}

export function createAccessTokens(
  keys: KeyRing,
  { issuer, audience, lifetimeSeconds }: TokenSettings,
): AccessTokens {
  // Nearly all tokens have the same header. It only chooses the key: jose reads it again when it verifies.
  let latest: { readonly header: string; readonly kid: string | undefined } | undefined;

  return {
    async issue({ roles, level, clientId }, login) {
      const { kid, privateKey } = await keys.signer();
      const now = Math.floor(Date.now() / 1000);
      const expiry = Math.min(now + lifetimeSeconds, Math.floor(login.expiresAt.getTime() / 1000));
      const fits = JSON.stringify(roles).length <= MAX_ROLES_CLAIM;
      const accessToken = await new SignJWT({ ...(fits && { roles }), level, clientId, sid: login.id })
        .setProtectedHeader({ alg: ALGORITHM, kid, typ: 'JWT' })
        .setSubject(login.userId)
        .setIssuer(issuer)
        .setAudience(audience)
        .setIssuedAt(now)
        .setExpirationTime(expiry)
        .sign(privateKey);
      return { accessToken, expiresAt: new Date(expiry * 1000) };
    },
    async verify(token) {
      const header = token.slice(0, token.indexOf('.'));
      if (latest?.header !== header) latest = { header, kid: claimedKeyId(header) };
      const { kid } = latest;
      const key = kid === undefined ? undefined : await keys.publicKey(kid);
      if (kid === undefined || !key) throw new TokenError('INVALID');
      const { payload } = await jwtVerify(token, key, {
        algorithms: [ALGORITHM],
        issuer,
        audience,
        requiredClaims: ['exp', 'sub'],
      }).catch((error: unknown) => Promise.reject(asTokenError(error)));
      if (typeof payload.sub !== 'string' || typeof payload.sid !== 'string') throw new TokenError('INVALID');
      return {
        userId: payload.sub,
        credential: { subject: payload.sub, loginId: payload.sid },
        expiresAt: Number(payload.exp) * 1000,
        own: { loginId: payload.sid, kid },
      };
    },
  };
}

function claimedKeyId(header: string): string | undefined {
  try {
    const { kid } = decodeProtectedHeader({ protected: header });
    return typeof kid === 'string' ? kid : undefined;
  } catch {
    return undefined;
  }
}
